package java.io;
