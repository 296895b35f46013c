// The machine's and the library's exceptions carry Java's messages.
class Ticket implements Comparable<Ticket> {
    public int compareTo(Ticket other) { return 0; }
}

class Main {
    static Object attempt(int which) {
        Object text = "text";
        int[] numbers = new int[2];
        switch (which) {
            case 0: return (Integer) text;
            case 1: return (Ticket) text;
            case 2: return (Main) (Object) new Ticket();
            case 3: return (long[]) (Object) new String[0][];
            case 4: return ((Object[]) new String[1])[0] = 1;
            case 5: return new int[2][-3];
            case 6: return numbers[-1];
            case 7: return 1L % (which - 7);
            case 8: return ((Comparable) new Ticket()).compareTo(text);
            case 9: return ((Comparable) text).compareTo(1);
            case 10: return "abc".charAt(3);
            case 11: return "abc".substring(2, 1);
            case 12: return "abc".substring(4);
            case 13: return new StringBuilder("abc").charAt(5);
            case 14: return new StringBuilder("abc").deleteCharAt(-1);
            case 15: return new StringBuilder("abc").insert(4, 'x');
            case 16: return new StringBuilder("abc").delete(4, 9);
            case 17: return Integer.parseInt("");
            case 18: return Integer.parseInt(null);
            case 19: return Integer.parseInt("12", 2);
            case 20: return Byte.parseByte("200");
            case 21: return Double.parseDouble("inf");
            case 22: return Double.parseDouble(" ");
            case 23: return Math.addExact(Integer.MAX_VALUE, 1);
            case 24: return Math.multiplyExact(Long.MAX_VALUE, 2L);
            case 25: return "a".repeat(-1);
            case 26: System.arraycopy(numbers, 1, numbers, 0, 2); break;
            case 27: System.arraycopy(numbers, 0, new long[2], 0, 1); break;
            case 28: System.arraycopy(new String[1], 0, new Object[1], -1, 1); break;
            case 29: return new String(new char[2], 1, 2);
            default: throw new IllegalStateException(new Error("inner"));
        }
        return null;
    }

    public static void main(String[] args) {
        for (int which = 0; which <= 30; which++) {
            try {
                System.out.println(attempt(which));
            } catch (RuntimeException e) {
                System.out.println(which + " " + e);
            }
        }
    }
}
