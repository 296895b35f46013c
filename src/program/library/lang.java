// The part of java.lang that programs can use. The native methods are in src/machine/natives.
//
// Marks, which mean something only in the library:
//   @Plain    a class to which no discipline applies. Its `new` calls `create`, or else `valueOf`.
//   @Reads    a method that reads its receiver, and @Writes one that writes it.
//   @Keeps    a method that stores its arguments in its receiver.
//   @Fluent   a method that returns its receiver.
//   @Text     a parameter that is passed as a string: the caller calls `toString()`.
//   @Rest     a last parameter that takes any number of strings and boxes.
//
// The library has no static initialisers, and calls the user's code only by a virtual call on `this`.
package java.lang;

import java.io.PrintStream;
import java.util.Iterator;

public class Object {
    public boolean equals(Object other) { return this == other; }
    public native int hashCode();
    public final native Class<?> getClass();
    public String toString() { return getClass().getName() + "@" + Integer.toHexString(hashCode()); }
}

@Plain public final class Class<T> {
    private String name;
    private String simpleName;
    public String getName() { return name; }
    public String getSimpleName() { return simpleName; }
    public int hashCode() { return name.hashCode(); }
    public String toString() { return "class " + name; }
}

public interface Cloneable {}

public interface Runnable {
    void run();
}

public interface Comparable<T> {
    int compareTo(T other);
}

public interface Iterable<T> {
    Iterator<T> iterator();
}

public interface CharSequence {
    int length();
    char charAt(int index);
}

public final class System {
    public static PrintStream out;
    public static PrintStream err;
    private System() {}
    public static native void arraycopy(Object from, int fromStart, Object to, int toStart, int count);
    public static native int identityHashCode(Object object);
    public static native long currentTimeMillis();
    public static native long nanoTime();
    public static native void exit(int status);
    public static String lineSeparator() { return "\n"; }
    public static void gc() {}
}

// For the calls that are expanded in place.
final class Intrinsics {
    // A string or a box, unchanged in spite of the result's type. Null for anything else.
    static native String plain(Object value);
    // Throws what `System.arraycopy` would, and says whether the copy must go backwards.
    static native boolean checkCopy(Object from, int fromStart, Object to, int toStart, int count);
}

@Plain public final class String implements Comparable<String>, CharSequence {
    public static native String create();
    public static native String create(String text);
    public static native String create(char[] characters);
    public static native String create(char[] characters, int start, int count);
    public static native String create(@Text StringBuilder text);
    public static native String valueOf(@Text Object value);
    public static native String valueOf(char[] characters);
    public static native String valueOf(char[] characters, int start, int count);
    public static native String copyValueOf(char[] characters);
    public static native String format(String format, @Rest Object arguments);
    public static native String join(String separator, String[] parts);
    public static native String join(String separator, @Rest String parts);
    public native String formatted(@Rest Object arguments);
    public native int length();
    public native boolean isEmpty();
    public native boolean isBlank();
    public native char charAt(int index);
    public native int codePointAt(int index);
    public native char[] toCharArray();
    public native boolean equals(Object other);
    public native boolean equalsIgnoreCase(String other);
    public native boolean contentEquals(@Text CharSequence other);
    public native int compareTo(String other);
    public native int compareToIgnoreCase(String other);
    public native int hashCode();
    public native int indexOf(int character);
    public native int indexOf(int character, int from);
    public native int indexOf(String part);
    public native int indexOf(String part, int from);
    public native int lastIndexOf(int character);
    public native int lastIndexOf(int character, int from);
    public native int lastIndexOf(String part);
    public native int lastIndexOf(String part, int from);
    public native boolean contains(String part);
    public native boolean contains(@Text CharSequence part);
    public native boolean startsWith(String prefix);
    public native boolean startsWith(String prefix, int from);
    public native boolean endsWith(String suffix);
    public native String substring(int start);
    public native String substring(int start, int end);
    public native String concat(String other);
    public native String repeat(int count);
    public native String replace(char old, char replacement);
    public native String replace(String old, String replacement);
    public native String toLowerCase();
    public native String toUpperCase();
    public native String trim();
    public native String strip();
    public native String stripLeading();
    public native String stripTrailing();
    public native boolean matches(String pattern);
    public native String replaceAll(String pattern, String replacement);
    public native String replaceFirst(String pattern, String replacement);
    public native String[] split(String pattern);
    public native String[] split(String pattern, int limit);
    public native String intern();
    public native String toString();
}

public final class StringBuilder implements CharSequence {
    // The location that its methods read and write. The machine keeps the characters.
    private int length;
    public StringBuilder() { append(""); }
    public StringBuilder(int capacity) { append(""); }
    public StringBuilder(String text) { append(text.toString()); }
    public StringBuilder(@Text CharSequence text) { append((String) text); }
    @Writes @Fluent public native StringBuilder append(@Text Object value);
    @Writes @Fluent public native StringBuilder append(String text);
    @Writes @Fluent public native StringBuilder append(char[] characters);
    @Writes @Fluent public native StringBuilder append(char value);
    @Writes @Fluent public native StringBuilder append(int value);
    @Writes @Fluent public native StringBuilder insert(int index, @Text Object value);
    @Writes @Fluent public native StringBuilder insert(int index, char[] characters);
    @Writes @Fluent public native StringBuilder delete(int start, int end);
    @Writes @Fluent public native StringBuilder deleteCharAt(int index);
    @Writes @Fluent public native StringBuilder replace(int start, int end, String text);
    @Writes @Fluent public native StringBuilder reverse();
    @Writes public native void setCharAt(int index, char value);
    @Writes public native void setLength(int length);
    @Reads public native int length();
    @Reads public native boolean isEmpty();
    @Reads public native char charAt(int index);
    @Reads public native int indexOf(String part);
    @Reads public native int indexOf(String part, int from);
    @Reads public native int lastIndexOf(String part);
    @Reads public native int lastIndexOf(String part, int from);
    @Reads public native String substring(int start);
    @Reads public native String substring(int start, int end);
    @Reads public native String toString();
}

public final class Math {
    public static final double PI = 3.141592653589793;
    public static final double E = 2.718281828459045;
    private Math() {}
    public static native int abs(int value);
    public static native long abs(long value);
    public static native float abs(float value);
    public static native double abs(double value);
    public static native int min(int left, int right);
    public static native long min(long left, long right);
    public static native float min(float left, float right);
    public static native double min(double left, double right);
    public static native int max(int left, int right);
    public static native long max(long left, long right);
    public static native float max(float left, float right);
    public static native double max(double left, double right);
    public static native int floorDiv(int left, int right);
    public static native long floorDiv(long left, long right);
    public static native int floorMod(int left, int right);
    public static native long floorMod(long left, long right);
    public static native int addExact(int left, int right);
    public static native long addExact(long left, long right);
    public static native int subtractExact(int left, int right);
    public static native long subtractExact(long left, long right);
    public static native int multiplyExact(int left, int right);
    public static native long multiplyExact(long left, long right);
    public static native int toIntExact(long value);
    public static native int round(float value);
    public static native long round(double value);
    public static native float signum(float value);
    public static native double signum(double value);
    public static native double floor(double value);
    public static native double ceil(double value);
    public static native double rint(double value);
    public static native double sqrt(double value);
    public static native double cbrt(double value);
    public static native double exp(double value);
    public static native double log(double value);
    public static native double log10(double value);
    public static native double sin(double value);
    public static native double cos(double value);
    public static native double tan(double value);
    public static native double asin(double value);
    public static native double acos(double value);
    public static native double atan(double value);
    public static native double sinh(double value);
    public static native double cosh(double value);
    public static native double tanh(double value);
    public static native double toRadians(double value);
    public static native double toDegrees(double value);
    public static native double pow(double base, double exponent);
    public static native double atan2(double y, double x);
    public static native double hypot(double x, double y);
    public static native double random();
}

public abstract class Number {
    public abstract int intValue();
    public abstract long longValue();
    public abstract float floatValue();
    public abstract double doubleValue();
    public byte byteValue() { return (byte) intValue(); }
    public short shortValue() { return (short) intValue(); }
}

@Plain public final class Boolean implements Comparable<Boolean> {
    public static Boolean TRUE;
    public static Boolean FALSE;
    private boolean value;
    public static native Boolean valueOf(boolean value);
    public static native Boolean valueOf(String text);
    public static native boolean parseBoolean(String text);
    public static native String toString(boolean value);
    public static native int hashCode(boolean value);
    public static native int compare(boolean left, boolean right);
    public native boolean booleanValue();
    public native boolean equals(Object other);
    public native int hashCode();
    public native int compareTo(Boolean other);
    public native String toString();
}

@Plain public final class Character implements Comparable<Character> {
    public static final char MIN_VALUE = 0;
    public static final char MAX_VALUE = 0xffff;
    public static final int SIZE = 16;
    public static final int BYTES = 2;
    private char value;
    public static native Character valueOf(char value);
    public static native String toString(char value);
    public static native int hashCode(char value);
    public static native int compare(char left, char right);
    public static native boolean isDigit(int character);
    public static native boolean isLetter(int character);
    public static native boolean isAlphabetic(int character);
    public static native boolean isLetterOrDigit(int character);
    public static native boolean isWhitespace(int character);
    public static native boolean isUpperCase(int character);
    public static native boolean isLowerCase(int character);
    public static native char toUpperCase(char character);
    public static native int toUpperCase(int character);
    public static native char toLowerCase(char character);
    public static native int toLowerCase(int character);
    public static native int getNumericValue(int character);
    public static native int digit(int character, int radix);
    public static native char forDigit(int digit, int radix);
    public native char charValue();
    public native boolean equals(Object other);
    public native int hashCode();
    public native int compareTo(Character other);
    public native String toString();
}

@Plain public final class Byte extends Number implements Comparable<Byte> {
    public static final byte MIN_VALUE = -128;
    public static final byte MAX_VALUE = 127;
    public static final int SIZE = 8;
    public static final int BYTES = 1;
    private byte value;
    public static native Byte valueOf(byte value);
    public static native Byte valueOf(String text);
    public static native byte parseByte(String text);
    public static native String toString(byte value);
    public static native int hashCode(byte value);
    public static native int compare(byte left, byte right);
    public native int intValue();
    public native long longValue();
    public native float floatValue();
    public native double doubleValue();
    public native boolean equals(Object other);
    public native int hashCode();
    public native int compareTo(Byte other);
    public native String toString();
}

@Plain public final class Short extends Number implements Comparable<Short> {
    public static final short MIN_VALUE = -32768;
    public static final short MAX_VALUE = 32767;
    public static final int SIZE = 16;
    public static final int BYTES = 2;
    private short value;
    public static native Short valueOf(short value);
    public static native Short valueOf(String text);
    public static native short parseShort(String text);
    public static native String toString(short value);
    public static native int hashCode(short value);
    public static native int compare(short left, short right);
    public native int intValue();
    public native long longValue();
    public native float floatValue();
    public native double doubleValue();
    public native boolean equals(Object other);
    public native int hashCode();
    public native int compareTo(Short other);
    public native String toString();
}

@Plain public final class Integer extends Number implements Comparable<Integer> {
    public static final int MIN_VALUE = 0x80000000;
    public static final int MAX_VALUE = 0x7fffffff;
    public static final int SIZE = 32;
    public static final int BYTES = 4;
    private int value;
    public static native Integer valueOf(int value);
    public static native Integer valueOf(String text);
    public static native int parseInt(String text);
    public static native String toString(int value);
    public static native int hashCode(int value);
    public static native int compare(int left, int right);
    public static native int min(int left, int right);
    public static native int max(int left, int right);
    public static native int sum(int left, int right);
    public static native Integer valueOf(String text, int radix);
    public static native int parseInt(String text, int radix);
    public static native String toString(int value, int radix);
    public static native String toBinaryString(int value);
    public static native String toOctalString(int value);
    public static native String toHexString(int value);
    public static native int signum(int value);
    public static native int bitCount(int value);
    public static native int numberOfLeadingZeros(int value);
    public static native int numberOfTrailingZeros(int value);
    public static native int highestOneBit(int value);
    public static native int lowestOneBit(int value);
    public static native int reverse(int value);
    public static native int rotateLeft(int value, int distance);
    public static native int rotateRight(int value, int distance);
    public native int intValue();
    public native long longValue();
    public native float floatValue();
    public native double doubleValue();
    public native boolean equals(Object other);
    public native int hashCode();
    public native int compareTo(Integer other);
    public native String toString();
}

@Plain public final class Long extends Number implements Comparable<Long> {
    public static final long MIN_VALUE = 0x8000000000000000L;
    public static final long MAX_VALUE = 0x7fffffffffffffffL;
    public static final int SIZE = 64;
    public static final int BYTES = 8;
    private long value;
    public static native Long valueOf(long value);
    public static native Long valueOf(String text);
    public static native long parseLong(String text);
    public static native String toString(long value);
    public static native int hashCode(long value);
    public static native int compare(long left, long right);
    public static native long min(long left, long right);
    public static native long max(long left, long right);
    public static native long sum(long left, long right);
    public static native Long valueOf(String text, int radix);
    public static native long parseLong(String text, int radix);
    public static native String toString(long value, int radix);
    public static native String toBinaryString(long value);
    public static native String toOctalString(long value);
    public static native String toHexString(long value);
    public static native int signum(long value);
    public static native int bitCount(long value);
    public static native int numberOfLeadingZeros(long value);
    public static native int numberOfTrailingZeros(long value);
    public static native long highestOneBit(long value);
    public static native long lowestOneBit(long value);
    public static native long reverse(long value);
    public static native long rotateLeft(long value, int distance);
    public static native long rotateRight(long value, int distance);
    public native int intValue();
    public native long longValue();
    public native float floatValue();
    public native double doubleValue();
    public native boolean equals(Object other);
    public native int hashCode();
    public native int compareTo(Long other);
    public native String toString();
}

@Plain public final class Float extends Number implements Comparable<Float> {
    public static final float MIN_VALUE = 1.4e-45f;
    public static final float MAX_VALUE = 3.4028235e38f;
    public static final int SIZE = 32;
    public static final int BYTES = 4;
    public static final float POSITIVE_INFINITY = 1.0f / 0;
    public static final float NEGATIVE_INFINITY = -1.0f / 0;
    public static final float NaN = 0.0f / 0;
    private float value;
    public static native Float valueOf(float value);
    public static native Float valueOf(String text);
    public static native float parseFloat(String text);
    public static native String toString(float value);
    public static native int hashCode(float value);
    public static native int compare(float left, float right);
    public static native float min(float left, float right);
    public static native float max(float left, float right);
    public static native float sum(float left, float right);
    public static native boolean isNaN(float value);
    public static native boolean isInfinite(float value);
    public static native boolean isFinite(float value);
    public static native int floatToIntBits(float value);
    public static native float intBitsToFloat(int bits);
    public native boolean isNaN();
    public native boolean isInfinite();
    public native int intValue();
    public native long longValue();
    public native float floatValue();
    public native double doubleValue();
    public native boolean equals(Object other);
    public native int hashCode();
    public native int compareTo(Float other);
    public native String toString();
}

@Plain public final class Double extends Number implements Comparable<Double> {
    public static final double MIN_VALUE = 4.9e-324;
    public static final double MAX_VALUE = 1.7976931348623157e308;
    public static final int SIZE = 64;
    public static final int BYTES = 8;
    public static final double POSITIVE_INFINITY = 1.0 / 0;
    public static final double NEGATIVE_INFINITY = -1.0 / 0;
    public static final double NaN = 0.0 / 0;
    private double value;
    public static native Double valueOf(double value);
    public static native Double valueOf(String text);
    public static native double parseDouble(String text);
    public static native String toString(double value);
    public static native int hashCode(double value);
    public static native int compare(double left, double right);
    public static native double min(double left, double right);
    public static native double max(double left, double right);
    public static native double sum(double left, double right);
    public static native boolean isNaN(double value);
    public static native boolean isInfinite(double value);
    public static native boolean isFinite(double value);
    public static native long doubleToLongBits(double value);
    public static native double longBitsToDouble(long bits);
    public native boolean isNaN();
    public native boolean isInfinite();
    public native int intValue();
    public native long longValue();
    public native float floatValue();
    public native double doubleValue();
    public native boolean equals(Object other);
    public native int hashCode();
    public native int compareTo(Double other);
    public native String toString();
}

public class Throwable {
    // The machine knows these two by their places.
    private String message;
    private Throwable cause;
    public Throwable() { recordTrace(); }
    public Throwable(String message) { this(message, null); }
    @Keeps public Throwable(Throwable cause) { this(cause == null ? null : cause.summary(), cause); }
    @Keeps public Throwable(String message, Throwable cause) {
        this.message = message;
        this.cause = cause;
        recordTrace();
    }
    public String getMessage() { return message; }
    public String getLocalizedMessage() { return getMessage(); }
    public Throwable getCause() { return cause; }
    @Keeps public Throwable initCause(Throwable cause) {
        if (this.cause != null) throw new IllegalStateException("Can't overwrite cause");
        if (cause == this) throw new IllegalArgumentException("Self-causation not permitted");
        this.cause = cause;
        return this;
    }
    public String toString() {
        String message = getLocalizedMessage();
        return message == null ? getClass().getName() : getClass().getName() + ": " + message;
    }
    public void printStackTrace() { printTrace(toString()); }
    private native void recordTrace();
    private native void printTrace(String heading);
    private native String summary();
}

public class AssertionError extends Error {
    public AssertionError() {}
    public AssertionError(@Text Object detail) { super((String) detail); }
    @Keeps public AssertionError(String message, Throwable cause) { super(message, cause); }
}

public class Exception extends Throwable {
    public Exception() {}
    public Exception(String message) { super(message); }
    @Keeps public Exception(Throwable cause) { super(cause); }
    @Keeps public Exception(String message, Throwable cause) { super(message, cause); }
}

public class Error extends Throwable {
    public Error() {}
    public Error(String message) { super(message); }
    @Keeps public Error(Throwable cause) { super(cause); }
    @Keeps public Error(String message, Throwable cause) { super(message, cause); }
}

public class RuntimeException extends Exception {
    public RuntimeException() {}
    public RuntimeException(String message) { super(message); }
    @Keeps public RuntimeException(Throwable cause) { super(cause); }
    @Keeps public RuntimeException(String message, Throwable cause) { super(message, cause); }
}

public class IllegalArgumentException extends RuntimeException {
    public IllegalArgumentException() {}
    public IllegalArgumentException(String message) { super(message); }
    @Keeps public IllegalArgumentException(Throwable cause) { super(cause); }
    @Keeps public IllegalArgumentException(String message, Throwable cause) { super(message, cause); }
}

public class IllegalStateException extends RuntimeException {
    public IllegalStateException() {}
    public IllegalStateException(String message) { super(message); }
    @Keeps public IllegalStateException(Throwable cause) { super(cause); }
    @Keeps public IllegalStateException(String message, Throwable cause) { super(message, cause); }
}

public class UnsupportedOperationException extends RuntimeException {
    public UnsupportedOperationException() {}
    public UnsupportedOperationException(String message) { super(message); }
    @Keeps public UnsupportedOperationException(Throwable cause) { super(cause); }
    @Keeps public UnsupportedOperationException(String message, Throwable cause) { super(message, cause); }
}

public class ArithmeticException extends RuntimeException {
    public ArithmeticException() {}
    public ArithmeticException(String message) { super(message); }
}

public class ArrayStoreException extends RuntimeException {
    public ArrayStoreException() {}
    public ArrayStoreException(String message) { super(message); }
}

public class ClassCastException extends RuntimeException {
    public ClassCastException() {}
    public ClassCastException(String message) { super(message); }
}

public class NegativeArraySizeException extends RuntimeException {
    public NegativeArraySizeException() {}
    public NegativeArraySizeException(String message) { super(message); }
}

public class NullPointerException extends RuntimeException {
    public NullPointerException() {}
    public NullPointerException(String message) { super(message); }
}

public class IndexOutOfBoundsException extends RuntimeException {
    public IndexOutOfBoundsException() {}
    public IndexOutOfBoundsException(String message) { super(message); }
    public IndexOutOfBoundsException(int index) { super("Index out of range: " + index); }
}

public class ArrayIndexOutOfBoundsException extends IndexOutOfBoundsException {
    public ArrayIndexOutOfBoundsException() {}
    public ArrayIndexOutOfBoundsException(String message) { super(message); }
    public ArrayIndexOutOfBoundsException(int index) { super("Array index out of range: " + index); }
}

public class StringIndexOutOfBoundsException extends IndexOutOfBoundsException {
    public StringIndexOutOfBoundsException() {}
    public StringIndexOutOfBoundsException(String message) { super(message); }
}

public class NumberFormatException extends IllegalArgumentException {
    public NumberFormatException() {}
    public NumberFormatException(String message) { super(message); }
}

public class CloneNotSupportedException extends Exception {
    public CloneNotSupportedException() {}
    public CloneNotSupportedException(String message) { super(message); }
}

public class InterruptedException extends Exception {
    public InterruptedException() {}
    public InterruptedException(String message) { super(message); }
}

public class StackOverflowError extends Error {
    public StackOverflowError() {}
    public StackOverflowError(String message) { super(message); }
}

public class OutOfMemoryError extends Error {
    public OutOfMemoryError() {}
    public OutOfMemoryError(String message) { super(message); }
}

public class ExceptionInInitializerError extends Error {
    public ExceptionInInitializerError() {}
    public ExceptionInInitializerError(String message) { super(message); }
}

public class NoClassDefFoundError extends Error {
    public NoClassDefFoundError() {}
    public NoClassDefFoundError(String message) { super(message); }
}
