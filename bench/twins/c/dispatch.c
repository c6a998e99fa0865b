/*
 * The workloads that choose code at run time, through function pointers or a tag.
 * Their inputs live until the program ends.
 */
#include "workloads.h"

#include <stdbool.h>

enum { COUNT = 1000, ROUNDS = 2000 };

/* Single dispatch as C++ does it: each object points to its class's table. */
typedef struct shape shape;

typedef struct {
    double (*area)(const shape *);
} shape_class;

struct shape {
    const shape_class *class;
    double size;
};

#define SHAPES(X)                                                                                  \
    X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15) X(16)

#define AREA(k)                                                                                    \
    static double area##k(const shape *self) {                                                     \
        return (k + 0.5) * self->size;                                                             \
    }
SHAPES(AREA)

#define SHAPE_CLASS(k) {area##k},
static const shape_class shape_classes[] = {SHAPES(SHAPE_CLASS)};
static shape *shapes[COUNT];

void sy_twin_shapes_setup(int64_t kinds) {
    int64_t state = 1;
    for (int i = 0; i < COUNT; i++) {
        shapes[i] = sy_twin_allocated(malloc(sizeof(shape)));
        *shapes[i] = (shape){&shape_classes[sy_twin_random(&state) % kinds], i + 1};
    }
}

double sy_twin_shapes(int64_t kinds) {
    (void)kinds;
    double total = 0;
    for (int round = 0; round < ROUNDS; round++)
        for (int i = 0; i < COUNT; i++)
            total += shapes[i]->class->area(shapes[i]);
    return total;
}

/* Double dispatch at its cheapest: a class index in each object and one table of pointers. */
enum { R1, R2, R3, R4, V1, V2, V3, V4, BODY_KINDS };

typedef struct {
    int64_t kind, mass;
} body;

typedef int64_t hit_method(const body *, const body *);

#define HIT(name, result)                                                                          \
    static int64_t name(const body *a, const body *b) {                                            \
        (void)a, (void)b;                                                                          \
        return result;                                                                             \
    }
HIT(rock_rock, a->mass + b->mass)
HIT(rock_ship, a->mass - b->mass)
HIT(ship_rock, 2 * a->mass + b->mass)
HIT(ship_ship, (a->mass * b->mass))
HIT(r1_rock, 3 * a->mass)
HIT(r1_r2, 5 * b->mass)
HIT(rock_v1, a->mass + 7)
HIT(v2_ship, b->mass + 11)
HIT(v3_r4, a->mass - 13)

static hit_method *hits[BODY_KINDS][BODY_KINDS];
static body *bodies[COUNT];

static hit_method *choose_hit(int a, int b) {
    bool a_is_rock = a <= R4, b_is_rock = b <= R4;
    if (a == R1 && b_is_rock) return b == R2 ? r1_r2 : r1_rock;
    if (a_is_rock && b_is_rock) return rock_rock;
    if (a_is_rock) return b == V1 ? rock_v1 : rock_ship;
    if (b_is_rock) return a == V3 && b == R4 ? v3_r4 : ship_rock;
    return a == V2 ? v2_ship : ship_ship;
}

void sy_twin_collide_setup(int64_t size) {
    (void)size;
    for (int a = 0; a < BODY_KINDS; a++)
        for (int b = 0; b < BODY_KINDS; b++)
            hits[a][b] = choose_hit(a, b);
    int64_t state = 1;
    for (int i = 0; i < COUNT; i++) {
        bodies[i] = sy_twin_allocated(malloc(sizeof(body)));
        *bodies[i] = (body){sy_twin_random(&state) % BODY_KINDS, i + 1};
    }
}

double sy_twin_collide(int64_t size) {
    (void)size;
    int64_t total = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 1; i < COUNT; i++) {
            const body *a = bodies[i - 1], *b = bodies[i];
            total += hits[a->kind][b->kind](a, b);
        }
    }
    return (double)total;
}

/* A closed tagged union: what an open set of types is measured against. */
typedef struct {
    bool is_integer;
    union {
        int64_t integer;
        double real;
    };
} number;

static number numbers[COUNT];

static double as_real(number n) {
    return n.is_integer ? (double)n.integer : n.real;
}

void sy_twin_mixed_setup(int64_t size) {
    (void)size;
    int64_t state = 1;
    for (int i = 0; i < COUNT; i++) {
        if (sy_twin_random(&state) % 2 == 0)
            numbers[i] = (number){.is_integer = true, .integer = i + 1};
        else
            numbers[i] = (number){.real = (i + 1) / 2.0};
    }
}

double sy_twin_mixed(int64_t size) {
    (void)size;
    double total = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 1; i < COUNT; i++) {
            number a = numbers[i - 1], b = numbers[i];
            total += a.is_integer && b.is_integer ? (double)(a.integer * b.integer)
                                                  : as_real(a) * as_real(b);
        }
    }
    return total;
}

/* A tree whose nodes hold their own function. */
typedef struct term term;
typedef double term_method(const term *, double x);

struct term {
    term_method *evaluate;
    const term *a, *b;
    double value;
};

static const term *formula;

static double evaluate(const term *t, double x) {
    return t->evaluate(t, x);
}

#define TERM(name, result)                                                                         \
    static double name(const term *t, double x) {                                                  \
        (void)t, (void)x;                                                                          \
        return result;                                                                             \
    }
TERM(literal, t->value)
TERM(variable, x)
TERM(plus, evaluate(t->a, x) + evaluate(t->b, x))
TERM(minus, evaluate(t->a, x) - evaluate(t->b, x))
TERM(mean, 0.5 * (evaluate(t->a, x) + evaluate(t->b, x)))
TERM(halve, 0.5 * evaluate(t->a, x))

static const term *grow_term(int64_t depth, int64_t *state) {
    static term_method *const branches[] = {plus, minus, mean, halve};
    int64_t pick = sy_twin_random(state) % 4;
    term *t = sy_twin_allocated(calloc(1, sizeof *t));
    if (depth == 0) {
        t->evaluate = pick < 2 ? variable : literal;
        t->value = (double)pick;
        return t;
    }
    t->evaluate = branches[pick];
    t->a = grow_term(depth - 1, state);
    if (t->evaluate != halve) t->b = grow_term(depth - 1, state);
    return t;
}

void sy_twin_evaluate_setup(int64_t depth) {
    int64_t state = 7;
    formula = grow_term(depth, &state);
}

double sy_twin_evaluate(int64_t depth) {
    (void)depth;
    double total = 0;
    for (int i = 1; i <= ROUNDS; i++)
        total += evaluate(formula, i / 1000.0);
    return total;
}

/* Dispatch on a value: it indexes a table of functions. */
typedef int64_t operation(int64_t total, int64_t x);

static int64_t perform_add(int64_t total, int64_t x) {
    return total + x;
}
static int64_t perform_subtract(int64_t total, int64_t x) {
    return total - x;
}
static int64_t perform_flip(int64_t total, int64_t x) {
    return total ^ x;
}
static int64_t perform_halve(int64_t total, int64_t x) {
    return (total >> 1) + x;
}

static operation *const operations[] = {perform_add, perform_subtract, perform_flip, perform_halve};
static int32_t program[COUNT];

void sy_twin_values_setup(int64_t size) {
    (void)size;
    int64_t state = 1;
    for (int i = 0; i < COUNT; i++)
        program[i] = (int32_t)(sy_twin_random(&state) % 4);
}

double sy_twin_values(int64_t size) {
    (void)size;
    int64_t total = 0;
    for (int64_t round = 1; round <= ROUNDS; round++) {
        int64_t accumulator = round;
        for (int i = 0; i < COUNT; i++)
            accumulator = operations[program[i]](accumulator, i + 1 + round);
        total += accumulator;
    }
    return (double)total;
}
