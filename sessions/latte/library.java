// aliascope: latte
class Book {
    int pages = 120;
}

class CopyShop {
    Book lastJob;

    int quote(owned Book book) {
        return book.pages / 10;
    }

    void copy(owned Book book) {
        this.lastJob = book;
    }
}

class Main {
    static void main() {
        Book book = new Book();
        CopyShop shop = new CopyShop();
        System.out.println(shop.quote(book));
        shop.copy(book);
        book.pages = 0;
    }
}
