// The part of java.util that programs can use. The marks are explained in lang.java.
package java.util;

public interface Iterator<E> {
    boolean hasNext();
    E next();
    default void remove() { throw new UnsupportedOperationException("remove"); }
}

public interface Comparator<T> {
    int compare(T left, T right);
}

public final class Arrays {
    private Arrays() {}
    public static native String toString(boolean[] array);
    public static native String toString(byte[] array);
    public static native String toString(short[] array);
    public static native String toString(char[] array);
    public static native String toString(int[] array);
    public static native String toString(long[] array);
    public static native String toString(float[] array);
    public static native String toString(double[] array);
    public static native String toString(Object[] array);
}

public class NoSuchElementException extends RuntimeException {
    public NoSuchElementException() {}
    public NoSuchElementException(String message) { super(message); }
}

public class ConcurrentModificationException extends RuntimeException {
    public ConcurrentModificationException() {}
    public ConcurrentModificationException(String message) { super(message); }
}

public class EmptyStackException extends RuntimeException {}

public class IllegalFormatException extends IllegalArgumentException {
    public IllegalFormatException() {}
    public IllegalFormatException(String message) { super(message); }
}

public class IllegalFormatConversionException extends IllegalFormatException {}

public class MissingFormatArgumentException extends IllegalFormatException {}

public class UnknownFormatConversionException extends IllegalFormatException {}
