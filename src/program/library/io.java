// The part of java.io that programs can use. The marks are explained in lang.java.
package java.io;

public interface Serializable {}

@Plain public final class PrintStream {
    private boolean isError;
    public native void print(@Text Object value);
    public native void print(char[] characters);
    public native void println();
    public native void println(@Text Object value);
    public native void println(char[] characters);
    @Fluent public native PrintStream printf(String format, @Rest Object arguments);
    @Fluent public native PrintStream format(String format, @Rest Object arguments);
    public void flush() {}
}

public class IOException extends Exception {
    public IOException() {}
    public IOException(String message) { super(message); }
    @Keeps public IOException(Throwable cause) { super(cause); }
    @Keeps public IOException(String message, Throwable cause) { super(message, cause); }
}

public class FileNotFoundException extends IOException {
    public FileNotFoundException() {}
    public FileNotFoundException(String message) { super(message); }
}
