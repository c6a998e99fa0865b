/* switchyard.hpp. It prints each expectation that fails, and then exits with 1. */
#include <switchyard.hpp>

#include <iostream>
#include <numeric>

namespace sy = switchyard;

static int failures;

static void expect(bool holds, const char *text, int line) {
    if (holds) return;
    std::cerr << __FILE__ << ':' << line << ": " << text << '\n';
    failures++;
}

template <class Action> static bool fails(Action action, const char *words) {
    try {
        action();
    } catch (const sy::error &error) {
        if (std::strstr(error.what(), words)) return true;
        std::cerr << error.what();
    }
    return false;
}

#define EXPECT(...) expect((__VA_ARGS__), #__VA_ARGS__, __LINE__)
#define EXPECT_ERROR(words, ...) expect(fails([&] { __VA_ARGS__; }, words), #__VA_ARGS__, __LINE__)

static void test_functions(sy::engine &engine) {
    engine.eval("f(x, y) = 2x + y; none() = 7");
    auto f = engine.function<double(double, double)>("f");
    EXPECT(f(2, 3) == 7);
    EXPECT(engine.function<long long()>("none")() == 7);
    EXPECT(engine.function<uint8_t(int16_t, bool)>("f")(3, true) == 7);
    using complex = std::complex<double>;
    EXPECT(engine.function<complex(const complex &, float)>("f")({1, 2}, 1) == complex(3, 4));
    EXPECT(engine.function<std::string(std::string_view, int)>("repeat")("ab", 2) == "abab");
    EXPECT_ERROR("InexactError", engine.function<int(double, double)>("f")(0.25, 0));
    engine.eval("f(x, y) = sqrt(x - y)", "roots.jl");
    EXPECT(f(5, 1) == 2);
    EXPECT(std::isnan(f(NAN, 1)));
    EXPECT_ERROR("DomainError", engine.function<float(float, float)>("f")(0, 1));
    try {
        f(0, 1);
        EXPECT(false);
    } catch (const sy::error &error) {
        EXPECT(error.type == "DomainError" && error.file == "roots.jl" && error.line == 1);
        EXPECT(error.thrown.field("val").as<int>() == -1 && !error.frames.empty());
    }
}

static void test_ranges(sy::engine &engine) {
    std::vector<double> numbers{1, 2, 3};
    engine.eval("keep!(v) = (global kept = v; v .*= 2)");
    engine.function<void(sy::span<double>)>("keep!")(numbers);
    EXPECT(numbers[2] == 6);
    EXPECT_ERROR("loan has ended", engine.eval("kept[1]"));
    EXPECT_ERROR("read only", engine.function<void(const std::vector<double> &)>("keep!")(numbers));
    EXPECT(engine.function<std::vector<int>(std::vector<double> &)>("keep!")(numbers)[2] == 12);
    EXPECT_ERROR("loan has ended", engine.eval("kept[1]"));
    EXPECT(engine.global("sum")(std::array<int, 2>{1, 2}).as<int>() == 3);
    EXPECT(engine.global("length")(std::vector<float>()).as<int>() == 0);
    EXPECT(engine.wrap(numbers).as<sy::span<double>>().data() == numbers.data());

    const double *place = numbers.data();
    engine.set("moved", std::move(numbers));
    EXPECT(engine.global("moved").as<sy::span<const double>>().data() == place);

    auto made = engine.eval("made = collect(1:100)").as<sy::array<int64_t>>();
    engine.eval("resize!(made, 10^5); GC.gc(); [fill(0, 100) for _ in 1:1000]");
    EXPECT(std::accumulate(made.begin(), made.end(), int64_t(0)) == 5050);
    EXPECT_ERROR("another type", engine.eval("[1]").as<sy::array<double>>());
    EXPECT_ERROR("packed", engine.eval("view([1, 2, 3], 1:2:3)").as<sy::array<int64_t>>());
}

static void test_methods(sy::engine &engine) {
    engine.define("g", [](double x) { return x < 0 ? throw std::range_error("negative") : 2 * x; });
    engine.define("g", [](const std::string &text) { return text + "!"; });
    engine.define("g", [](sy::span<double> items) { items[0] = 9; });
    engine.define("g",
                  [](const std::vector<int64_t> &items) { return std::vector(items.size(), 1.5); });
    engine.define("g", [](bool) -> int { throw 42; });
    engine.define("g", [](const sy::value &function, int64_t x) { return function(x); });
    EXPECT(engine.eval("v = [0.0]; g(v); (g(1.5), g(\"a\"), v, g(1:2), g(-, 1))").text() ==
           "(3.0, \"a!\", [9.0], [1.5, 1.5], -1)");
    EXPECT(engine.eval("try g(-1.0) catch e; e.msg end").text() == "negative");
    EXPECT_ERROR("negative", engine.function<double(double)>("g")(-1));
    EXPECT_ERROR("no std::exception", engine.eval("g(true)"));
    EXPECT(engine.eval("try g(sqrt, -1) catch e; e isa DomainError end").as<bool>());
}

static void test_lifetimes() {
    auto engine = std::make_unique<sy::engine>();
    auto token = std::make_shared<int>(1);
    sy::value text = engine->make("text"), copy = text;
    engine->define("h", [token, text] { return text; });
    auto root = engine->function<double(double)>("sqrt");
    EXPECT(engine->eval("h()").as<std::string>() == "text" && token.use_count() == 2);
    engine.reset();
    EXPECT(token.use_count() == 1);
    EXPECT_ERROR("closed", root(4));
    EXPECT_ERROR("closed", copy.text());
}

int main() try {
    sy::engine engine;
    test_functions(engine);
    test_ranges(engine);
    test_methods(engine);
    test_lifetimes();
    return failures != 0;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
