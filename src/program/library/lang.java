package java.lang;
