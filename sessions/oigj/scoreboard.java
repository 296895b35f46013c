// aliascope: oigj
class Score<O extends World, I extends ReadOnly> {
    int goals;
}

class Match<O extends World, I extends ReadOnly> {
    Score<Modifier,I> score = new Score<Modifier,I>();

    <I extends Mutable>? void award() {
        this.score.goals++;
    }
}

class Main {
    static void main() {
        Match<World,Mutable> match = new Match<World,Mutable>();
        match.award();
        System.out.println(match.score.goals);
        match.score.goals = 9;
    }
}
