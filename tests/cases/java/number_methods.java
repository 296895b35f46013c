// `Math` and the boxes, at the edges.
class Main {
    public static void main(String[] args) {
        System.out.println(Math.round(-2.5) + " " + Math.round(0.49999999999999994) + " " + Math.round(2.5f) + " " + Math.round(1e30) + " " + Math.round(Double.NaN));
        System.out.println(Math.floorMod(-7, 3) + " " + Math.floorDiv(-7, 2) + " " + Math.floorMod(7L, -3L) + " " + Math.floorDiv(Integer.MIN_VALUE, -1));
        System.out.println(Math.abs(Integer.MIN_VALUE) + " " + Math.min(0.0, -0.0) + " " + Math.max(1f, Float.NaN) + " " + Math.max('a', 3) + " " + Math.signum(-0.0));
        System.out.println(Math.pow(2, 10) + " " + Math.sqrt(2) + " " + Math.hypot(3, 4) + " " + Math.cbrt(27) + " " + Math.log10(1000) + " " + Math.toDegrees(Math.PI));
        System.out.println(Math.floor(-0.5) + " " + Math.ceil(-0.5) + " " + Math.rint(2.5) + " " + Math.sin(0) + " " + Math.exp(0) + " " + Math.toRadians(180));
        System.out.println(Integer.toBinaryString(-8) + " " + Long.toHexString(-1) + " " + Integer.toString(-255, 16) + " " + Integer.parseInt("+ff", 16));
        System.out.println(Integer.bitCount(-1) + " " + Integer.numberOfLeadingZeros(1) + " " + Long.numberOfTrailingZeros(0) + " " + Integer.highestOneBit(-1) + " " + Integer.reverse(1) + " " + Integer.rotateRight(1, 1) + " " + Long.signum(-9));
        System.out.println(Double.valueOf(0.0).equals(-0.0) + " " + Double.valueOf(Double.NaN).equals(0.0 / 0) + " " + Double.compare(0.0, -0.0) + " " + Long.valueOf(1).equals(1));
        System.out.println(Double.hashCode(1.5) + " " + Long.hashCode(-5) + " " + Boolean.TRUE.hashCode() + " " + Character.valueOf('a').compareTo('d') + " " + Boolean.compare(true, false));
        System.out.println(Double.MIN_VALUE + " " + Float.MAX_VALUE + " " + (int) Character.MAX_VALUE + " " + Double.parseDouble(" 1e3d ") + " " + Float.parseFloat("-.5") + " " + Boolean.parseBoolean("TRUE"));
        System.out.println(Character.getNumericValue('7') + " " + Character.digit('f', 10) + " " + Character.forDigit(11, 16) + " " + Character.toString('q') + " " + Character.toUpperCase(97));
        Integer small = 127, same = 127, big = 128, other = 128;
        Number number = 300.7;
        System.out.println((small == same) + " " + (big == other) + " " + (Boolean.valueOf("true") == Boolean.TRUE) + " " + number.intValue() + " " + number.byteValue());
        System.out.println(Float.floatToIntBits(-1f) + " " + Float.intBitsToFloat(-1082130432) + " " + Double.longBitsToDouble(Double.doubleToLongBits(0.1)) + " " + Integer.sum(Integer.MAX_VALUE, 1));
    }
}
