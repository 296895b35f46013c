// A class whose initialiser throws is unusable from then on.
class Settings {
    static int size = Integer.parseInt("many");
}

class Main {
    public static void main(String[] args) {
        for (int attempt = 0; attempt < 2; attempt++) {
            try {
                System.out.println(Settings.size);
            } catch (NumberFormatException e) {
                System.out.println("not wrapped");
            } catch (ExceptionInInitializerError e) {
                System.out.println(e + " from " + e.getCause());
            } catch (NoClassDefFoundError e) {
                System.out.println(e);
            }
        }
    }
}
