// aliascope: universes
class Setting {
    int degrees = 19;
}

class Thermostat {
    rep Setting setting = new rep Setting();

    void turnTo(int degrees) {
        setting.degrees = Math.min(degrees, 24);
    }

    functional readonly Setting show() {
        return setting;
    }
}

class Main {
    static void main() {
        Thermostat thermostat = new Thermostat();
        thermostat.turnTo(30);
        readonly Setting seen = thermostat.show();
        seen.degrees = 30;
    }
}
