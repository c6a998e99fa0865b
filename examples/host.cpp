/* A host in C++: typed functions, a lambda as a method, a shared vector of structs, and errors. */
#include <iostream>
#include <switchyard.hpp>

struct body {
    double height, speed;
};

int main() try {
    switchyard::engine engine;
    engine.mirror("Body", switchyard::field("height", &body::height),
                  switchyard::field("speed", &body::speed));

    double gravity = 10;
    engine.define("pull", [&gravity](double height) {
        if (height < 0) throw std::domain_error("a body is below the ground");
        return -gravity;
    });
    engine.eval("fall(b, dt) = Body(b.height + dt * b.speed, b.speed + dt * pull(b.height))\n"
                "step!(bodies, dt) = bodies .= fall.(bodies, dt)\n"
                "heights(bodies) = [b.height for b in bodies]",
                "model.jl");

    auto step = engine.function<void(std::vector<body> &, double)>("step!");
    auto heights = engine.function<switchyard::array<double>(const std::vector<body> &)>("heights");
    std::vector<body> bodies{{4, 0}, {20, 5}};
    try {
        for (;;) {
            step(bodies, 0.5);
            for (double height : heights(bodies))
                std::cout << height << " m, ";
            std::cout << "the first at " << bodies[0].speed << " m/s\n";
        }
    } catch (const switchyard::error &error) {
        std::cout << error.file << ':' << error.line << ": " << error.message << '\n';
    }
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
