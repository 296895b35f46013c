// `printf` rounds, pads and groups as Java does, and throws on a format that doesn't suit its arguments.
class Main {
    static void attempt(String format, Object argument) {
        try {
            System.out.println(String.format(format, argument));
        } catch (IllegalArgumentException e) {
            System.out.println(e);
        }
    }

    public static void main(String[] args) {
        System.out.printf("[%5d] [%-5d] [%05d] [%+d] [%,d] [%(d] [% d]%n", 42, 42, -42, 7, -1234567890123L, -5, 5);
        System.out.printf("[%x] [%X] [%#x] [%o] [%08x] [%x]%n", -1, 255, 255, 8, 48879L, (byte) -1);
        System.out.printf("[%s] [%8s] [%-8s] [%.2s] [%S] [%s]%n", "ab", "ab", 'c', "abcdef", "ab", null);
        System.out.printf("[%c] [%c] [%b] [%b] [%b] [%%] [%2$s]%n", 'x', 65, true, null, "text");
        double[] numbers = {0, -0.0, 0.5, 1.005, 2.5, 0.125, 999.9996, 0.00004, 1e10, -123456.789, 1e-300, 0.0 / 0, -1.0 / 0};
        for (double x : numbers) {
            System.out.printf("%f|%.0f|%.2f|%10.3f|%,.1f|%010.2f|%e|%.1e|%g%n", x, x, x, x, x, x, x, x, x);
        }
        System.out.println("%.3f %s".formatted(1.1f, 1.1f) + String.join("-", "a", "b") + String.join(",", new String[] {"c", null}));
        attempt("%d", 1.5);
        attempt("%f", 1);
        attempt("%d", "one");
        attempt("%s %s", 1);
        attempt("%q", 1);
        attempt("100%", 1);
        attempt("%5s|", new StringBuilder("sb"));
    }
}
