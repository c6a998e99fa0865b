// The dynamic workloads with C++ virtual calls. c/main.c describes the command line.
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

// The classes have external linkage, so that the hierarchies stay open as Switchyard's are.
namespace twin {

constexpr int count = 1000, rounds = 2000;

int64_t next_random(int64_t &state) {
    return state = state * 48271 % 2147483647;
}

template <class Base, class Kind> std::unique_ptr<Base> make(int number) {
    return std::make_unique<Kind>(number);
}

// Objects numbered from 1, each of a class drawn from Kinds.
template <class Base, class... Kinds> std::vector<std::unique_ptr<Base>> populate() {
    std::unique_ptr<Base> (*const makers[])(int) = {make<Base, Kinds>...};
    std::vector<std::unique_ptr<Base>> objects;
    objects.reserve(count);
    int64_t state = 1;
    for (int i = 1; i <= count; i++)
        objects.push_back(makers[next_random(state) % sizeof...(Kinds)](i));
    return objects;
}

struct Shape {
    virtual ~Shape() = default;
    virtual double area() const = 0;
};

template <int K> struct NumberedShape : Shape {
    double size;
    explicit NumberedShape(int number) : size(number) {
    }
    double area() const override {
        return (K + 0.5) * size;
    }
};

template <int... K> auto make_shapes(std::integer_sequence<int, K...>) {
    return populate<Shape, NumberedShape<K + 1>...>();
}

double total_area(const std::vector<std::unique_ptr<Shape>> &shapes) {
    double total = 0;
    for (int round = 0; round < rounds; round++)
        for (const auto &shape : shapes)
            total += shape->area();
    return total;
}

// The visitor pattern: the first call finds b's class, and the second a's.

struct Body {
    int64_t mass;
    explicit Body(int number) : mass(number) {
    }
    virtual ~Body() = default;
    virtual int64_t hit_by(const Body &a) const = 0;
    virtual int64_t hit_rock(const Body &b) const = 0;
    virtual int64_t hit_ship(const Body &b) const = 0;
    virtual int64_t hit_r2(const Body &b) const = 0;
    virtual int64_t hit_r4(const Body &b) const = 0;
    virtual int64_t hit_v1(const Body &b) const = 0;
};

struct Rock : Body {
    using Body::Body;
    int64_t hit_by(const Body &a) const override {
        return a.hit_rock(*this);
    }
    int64_t hit_rock(const Body &b) const override {
        return mass + b.mass;
    }
    int64_t hit_r2(const Body &b) const override {
        return mass + b.mass;
    }
    int64_t hit_r4(const Body &b) const override {
        return mass + b.mass;
    }
    int64_t hit_ship(const Body &b) const override {
        return mass - b.mass;
    }
    int64_t hit_v1(const Body &) const override {
        return mass + 7;
    }
};

struct R1 : Rock {
    using Rock::Rock;
    int64_t hit_rock(const Body &) const override {
        return 3 * mass;
    }
    int64_t hit_r2(const Body &b) const override {
        return 5 * b.mass;
    }
    int64_t hit_r4(const Body &) const override {
        return 3 * mass;
    }
};

struct R2 : Rock {
    using Rock::Rock;
    int64_t hit_by(const Body &a) const override {
        return a.hit_r2(*this);
    }
};

struct R3 : Rock {
    using Rock::Rock;
};

struct R4 : Rock {
    using Rock::Rock;
    int64_t hit_by(const Body &a) const override {
        return a.hit_r4(*this);
    }
};

struct Ship : Body {
    using Body::Body;
    int64_t hit_by(const Body &a) const override {
        return a.hit_ship(*this);
    }
    int64_t hit_rock(const Body &b) const override {
        return 2 * mass + b.mass;
    }
    int64_t hit_r2(const Body &b) const override {
        return 2 * mass + b.mass;
    }
    int64_t hit_r4(const Body &b) const override {
        return 2 * mass + b.mass;
    }
    int64_t hit_ship(const Body &b) const override {
        return mass * b.mass;
    }
    int64_t hit_v1(const Body &b) const override {
        return mass * b.mass;
    }
};

struct V1 : Ship {
    using Ship::Ship;
    int64_t hit_by(const Body &a) const override {
        return a.hit_v1(*this);
    }
};

struct V2 : Ship {
    using Ship::Ship;
    int64_t hit_ship(const Body &b) const override {
        return b.mass + 11;
    }
    int64_t hit_v1(const Body &b) const override {
        return b.mass + 11;
    }
};

struct V3 : Ship {
    using Ship::Ship;
    int64_t hit_r4(const Body &) const override {
        return mass - 13;
    }
};

struct V4 : Ship {
    using Ship::Ship;
};

double collide(const std::vector<std::unique_ptr<Body>> &bodies) {
    int64_t total = 0;
    for (int round = 0; round < rounds; round++)
        for (size_t i = 1; i < bodies.size(); i++)
            total += bodies[i]->hit_by(*bodies[i - 1]);
    return static_cast<double>(total);
}

struct Term {
    virtual ~Term() = default;
    virtual double evaluate(double x) const = 0;
};

using Tree = std::unique_ptr<Term>;

struct Literal : Term {
    double value;
    explicit Literal(double constant) : value(constant) {
    }
    double evaluate(double) const override {
        return value;
    }
};

struct Variable : Term {
    double evaluate(double x) const override {
        return x;
    }
};

struct Halve : Term {
    Tree a;
    explicit Halve(Tree operand) : a(std::move(operand)) {
    }
    double evaluate(double x) const override {
        return 0.5 * a->evaluate(x);
    }
};

struct Binary : Term {
    Tree a, b;
    Binary(Tree left, Tree right) : a(std::move(left)), b(std::move(right)) {
    }
};

struct Plus : Binary {
    using Binary::Binary;
    double evaluate(double x) const override {
        return a->evaluate(x) + b->evaluate(x);
    }
};

struct Minus : Binary {
    using Binary::Binary;
    double evaluate(double x) const override {
        return a->evaluate(x) - b->evaluate(x);
    }
};

struct Mean : Binary {
    using Binary::Binary;
    double evaluate(double x) const override {
        return 0.5 * (a->evaluate(x) + b->evaluate(x));
    }
};

Tree grow(int depth, int64_t &state) {
    int64_t pick = next_random(state) % 4;
    if (depth == 0 && pick < 2) return std::make_unique<Variable>();
    if (depth == 0) return std::make_unique<Literal>(static_cast<double>(pick));
    Tree a = grow(depth - 1, state);
    if (pick == 3) return std::make_unique<Halve>(std::move(a));
    Tree b = grow(depth - 1, state);
    if (pick == 0) return std::make_unique<Plus>(std::move(a), std::move(b));
    if (pick == 1) return std::make_unique<Minus>(std::move(a), std::move(b));
    return std::make_unique<Mean>(std::move(a), std::move(b));
}

double evaluate_along_line(const Tree &tree) {
    double total = 0;
    for (int i = 1; i <= rounds; i++)
        total += tree->evaluate(i / 1000.0);
    return total;
}

// `work` is volatile so that no call is dropped or moved across a reading of the clock.
template <class Input> void measure(double (*volatile work)(const Input &), const Input &input) {
    using clock = std::chrono::steady_clock;
    std::printf("%.17g\n", work(input));
    while (std::fflush(stdout) == 0 && std::getchar() == '\n') {
        auto start = clock::now();
        work(input);
        std::chrono::nanoseconds elapsed = clock::now() - start;
        std::printf("%lld\n", static_cast<long long>(elapsed.count()));
    }
}

} // namespace twin

int main(int argc, char **argv) {
    using namespace twin;
    constexpr int status_usage = 2, status_no_workload = 3;
    if (argc != 2) {
        std::fprintf(stderr, "usage: %s NAME\n", argv[0]);
        return status_usage;
    }
    std::string_view name = argv[1];
    if (name == "dispatch4") {
        measure(total_area, make_shapes(std::make_integer_sequence<int, 4>()));
    } else if (name == "dispatch16") {
        measure(total_area, make_shapes(std::make_integer_sequence<int, 16>()));
    } else if (name == "collide") {
        measure(collide, populate<Body, R1, R2, R3, R4, V1, V2, V3, V4>());
    } else if (name == "evaluate") {
        int64_t state = 7;
        measure(evaluate_along_line, grow(11, state));
    } else {
        return status_no_workload;
    }
    return EXIT_SUCCESS;
}
