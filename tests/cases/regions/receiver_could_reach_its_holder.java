// aliascope: regions
// The unshared object of a shared holder receives only calls whose clause can't reach the holder's field again.
class Motor {
    public region Speed;
    int turns in Speed;

    void spin() writes Speed {
        turns++;
    }

    void report(Fan fan) reads Speed writes fan.Display {
        fan.shown = turns;
    }

    void replace(Fan fan) writes fan.Drive {
        fan.motor = new Motor();
    }

    void anything() {
    }
}

class Fan {
    public region Drive, Display;
    unshared Motor motor in Drive = new Motor();
    int shown in Display;
}

class Main {
    static void service(Fan fan) {
        fan.motor.spin();
        fan.motor.report(fan);
        fan.motor.replace(fan); //~ ERROR
        fan.motor.anything(); //~ ERROR
    }
}
