// aliascope: regions
class Desk {
    public region Surface;
    int papers in Surface;

    void clear() writes Surfase { //~ INVALID
        papers = 0;
    }
}
