package java.util;
