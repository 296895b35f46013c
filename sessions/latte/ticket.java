// aliascope: latte
class Ticket {
    boolean isPunched;
}

class Wallet {
    Ticket spare;
}

class Main {
    static void board(unique Ticket ticket) {
        ticket.isPunched = true;
    }

    static void main() {
        Wallet wallet = new Wallet();
        Ticket ticket = new Ticket();
        wallet.spare = ticket;
        board(ticket);
        System.out.println(wallet.spare.isPunched);
    }
}
