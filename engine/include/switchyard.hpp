/*
 * Switchyard for C++17: owning types over switchyard.h, whose rules for threads hold here too.
 *
 * Errors are thrown as switchyard::error. An exception that leaves a method becomes an error in the
 * program, and never unwinds through the engine. Values and functions may outlive their engine:
 * using one is then an error.
 *
 * These types cross the boundary:
 *  - *Plain* ones, by value: bool, integers, float, double, std::complex, and mirrored structs.
 *  - *Ranges* of plain elements, without a copy: whatever has data() and size(), such as
 *    std::vector, std::array and spans. As an argument, a range is a HostArray that is lent for the
 *    call, and read-only if its elements are const.
 *  - Strings, by a copy; and `value`, for anything.
 */
#ifndef SWITCHYARD_HPP
#define SWITCHYARD_HPP

#include "switchyard.h"

#include <array>
#include <complex>
#include <cstring>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <typeindex>
#include <utility>
#include <vector>

namespace switchyard {

class value;
template <class T> class array;

/* Elements that belong to somebody else: std::span, for C++17. */
template <class T> class span {
  public:
    span() = default;
    span(T *data, size_t size) : data_(data), size_(size) {
    }
    template <
        class Range,
        class = std::enable_if_t<std::is_convertible_v<
            std::remove_pointer_t<decltype(std::data(std::declval<Range &>()))> (*)[], T (*)[]>>>
    // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): for a span, it is a copy
    span(Range &&range) : span(std::data(range), std::size(range)) {
    }

    T *data() const {
        return data_;
    }
    size_t size() const {
        return size_;
    }
    T *begin() const {
        return data_;
    }
    T *end() const {
        return data_ + size_;
    }
    T &operator[](size_t index) const {
        return data_[index];
    }

  private:
    T *data_ = nullptr;
    size_t size_ = 0;
};

namespace detail {

template <class T> using bare = std::remove_cv_t<std::remove_reference_t<T>>;
template <class T> using element = std::remove_pointer_t<decltype(std::declval<T &>().data())>;

template <class T> constexpr bool is_value = std::is_base_of_v<value, bare<T>>;
template <class T> constexpr bool is_text = std::is_convertible_v<T, std::string_view>;
template <class T, class = void> constexpr bool is_range = false;
template <class T>
constexpr bool is_range<T, std::void_t<element<T>, decltype(std::declval<T &>().size())>> =
    !is_text<T> && !is_value<T>;
template <class T>
constexpr bool is_plain = std::is_arithmetic_v<bare<T>> ||
                          (std::is_class_v<bare<T>> && std::is_trivially_copyable_v<bare<T>> &&
                           !is_text<T> && !is_range<T>);
template <class T> constexpr bool is_vector = false;
template <class T> constexpr bool is_vector<std::vector<T>> = true;
template <class T> constexpr bool is_array = false;
template <class T> constexpr bool is_array<array<T>> = true;

template <class T> constexpr sy_value_kind kind_of() {
    static_assert(sizeof(T) <= 8, "the language has no type for this number");
    constexpr int width = sizeof(T) == 8 ? 3 : sizeof(T) / 2;
    if constexpr (std::is_same_v<T, bool>) return SY_VALUE_BOOL;
    if constexpr (std::is_floating_point_v<T>)
        return width == 3 ? SY_VALUE_FLOAT64 : SY_VALUE_FLOAT32;
    return sy_value_kind((std::is_signed_v<T> ? SY_VALUE_INT8 : SY_VALUE_UINT8) + width);
}

/* What an engine and its values share. */
struct state : std::enable_shared_from_this<state> {
    sy_engine *handle = nullptr;
    std::mutex lock;
    std::map<std::type_index, sy_value> types;
    /* The engine lets go of a method where its captures may not use the engine, so they wait. */
    struct method {
        state *owner = nullptr;
        method *next_retired = nullptr;
        virtual ~method() = default;
    } *retired = nullptr;

    void delete_retired() {
        std::unique_lock<std::mutex> held(lock);
        method *list = std::exchange(retired, nullptr);
        held.unlock();
        while (list)
            delete std::exchange(list, list->next_retired);
    }

    [[noreturn]] void fail(sy_status status);
    void check(sy_status status) {
        if (status != SY_OK) fail(status);
    }
    void require_open() {
        if (!handle) fail(SY_ERROR_ARGUMENT);
    }
    sy_value global(const char *name) {
        sy_value found;
        check(sy_global_get(handle, name, &found));
        return found;
    }

    template <class T> sy_value type_of() {
        static const char *const numbers[] = {"Base.Bool",    "Base.Int8",   "Base.Int16",
                                              "Base.Int32",   "Base.Int64",  "Base.UInt8",
                                              "Base.UInt16",  "Base.UInt32", "Base.UInt64",
                                              "Base.Float32", "Base.Float64"};
        std::unique_lock<std::mutex> held(lock);
        if (auto found = types.find(typeid(T)); found != types.end()) return found->second;
        held.unlock();
        const char *name = std::is_void_v<T>                         ? "Base.Nothing"
                           : std::is_same_v<T, std::complex<double>> ? "Base.ComplexF64"
                           : std::is_same_v<T, std::complex<float>>  ? "Base.ComplexF32"
                                                                     : nullptr;
        if constexpr (std::is_arithmetic_v<T>) name = numbers[kind_of<T>() - SY_VALUE_BOOL];
        if (!name) check(sy_error_raise(handle, "a C++ struct is used before engine::mirror()"));
        return remember<T>(global(name));
    }

    template <class T> sy_value remember(sy_value type) {
        std::lock_guard<std::mutex> held(lock);
        return types[typeid(T)] = type;
    }

    /* The type that a method takes for a parameter of C++'s. */
    template <class T> sy_value parameter_type() {
        if constexpr (is_range<T> || is_array<bare<T>>) {
            sy_value of = type_of<std::remove_cv_t<element<T>>>(), type;
            check(sy_type_apply(handle, global("Base.AbstractArray"), &of, 1, &type));
            return type;
        } else if constexpr (is_plain<T>) {
            return type_of<bare<T>>();
        } else {
            return global(is_text<T> ? "Base.String" : "Base.Any");
        }
    }
};

struct loan {
    sy_loan *handle = nullptr;
    loan() = default;
    loan(const loan &) = delete;
    loan &operator=(const loan &) = delete;
    ~loan() {
        sy_loan_close(handle);
    }
};

/* Without a loan, a range is moved or copied, and becomes the program's. */
template <class T> value make(state &engine, T &&given, loan *lent);

} // namespace detail

/* A hold on any value of the language. */
class value {
  public:
    value() = default;
    /* Takes over a hold that the C interface gave. */
    value(detail::state &engine, sy_value held) : engine_(engine.shared_from_this()), held_(held) {
    }
    value(value &&other) noexcept
        : engine_(std::move(other.engine_)), held_(std::exchange(other.held_, sy_value{})) {
    }
    value(const value &other) : engine_(other.engine_), held_(other.held_) {
        if (held_.kind == SY_VALUE_OBJECT && engine_->handle)
            engine_->check(sy_value_retain(engine_->handle, other.held_, &held_));
    }
    value &operator=(value other) noexcept {
        engine_.swap(other.engine_);
        std::swap(held_, other.held_);
        return *this;
    }
    ~value() {
        if (held_.kind == SY_VALUE_OBJECT) sy_value_release(engine_->handle, held_);
    }

    /* For the C interface: borrowed, and given away. */
    sy_value get() const {
        return held_;
    }
    sy_value release() {
        return std::exchange(held_, sy_value{});
    }

    /* `convert(T, value)`. A std::vector is a copy; a span or a string_view lasts as this does. */
    template <class T> T as() const;

    template <class... Arguments> value operator()(Arguments &&...arguments) const {
        return call_as<value>(nullptr, std::forward<Arguments>(arguments)...);
    }

    value field(const std::string &name) const {
        sy_value found;
        owner().check(sy_value_field(owner().handle, held_, name.c_str(), &found));
        return {owner(), found};
    }

    /* What `print` writes. */
    std::string text() const;

  protected:
    detail::state &owner() const {
        if (!engine_) throw std::logic_error("a switchyard::value is empty");
        return *engine_;
    }

    template <class T> span<T> elements(sy_array_layout &layout, size_t &rank) const {
        detail::state &engine = owner();
        sy_array_contents contents{};
        contents.size = sizeof contents;
        contents.layout = &layout;
        engine.check(sy_array_access(engine.handle, held_, &contents));
        int64_t step = sizeof(T);
        const char *fault = nullptr;
        for (size_t i = 0; i < contents.rank && contents.length; step *= layout.dimensions[i++])
            if (layout.dimensions[i] > 1 && layout.strides[i] != step)
                fault = "C++ needs an array whose elements are packed";
        if (layout.is_read_only && !std::is_const_v<T>)
            fault = "C++ needs an array that it may write";
        if (contents.element_type.as.uint64 != engine.type_of<std::remove_cv_t<T>>().as.uint64)
            fault = "C++ needs an array with another type of elements";
        if (fault) engine.check(sy_error_raise(engine.handle, fault));
        rank = contents.rank;
        return {static_cast<T *>(contents.data), size_t(contents.length)};
    }

    /* The result is converted before the loan ends, as it may be one of the arguments. */
    template <class Result, class... Arguments>
    Result call_as(sy_site *site, Arguments &&...arguments) const {
        detail::state &engine = owner();
        engine.require_open();
        [[maybe_unused]] detail::loan lent;
        const value held[] = {detail::make(engine, std::forward<Arguments>(arguments), &lent)...,
                              {}};
        constexpr size_t count = sizeof...(Arguments);
        sy_value list[count + 1], result;
        for (size_t i = 0; i <= count; i++)
            list[i] = held[i].held_;
        engine.check(site ? sy_site_call(site, list, count, &result)
                          : sy_value_call(engine.handle, held_, list, count, &result));
        value answer(engine, result);
        if constexpr (std::is_same_v<Result, value>)
            return answer;
        else if constexpr (!std::is_void_v<Result>)
            return answer.as<Result>();
    }

  private:
    std::shared_ptr<detail::state> engine_;
    sy_value held_{};
};

/*
 * A program's array, opened without a copy. Its elements stay even if the program resizes it,
 * for as long as the engine does.
 */
template <class T> class array : public value, public span<T> {
  public:
    explicit array(const value &whole) : value(whole) {
        sy_array_layout layout;
        size_t rank;
        static_cast<span<T> &>(*this) = elements<T>(layout, rank);
        dimensions_.assign(layout.dimensions, layout.dimensions + rank);
        if (layout.is_lent)
            owner().check(sy_error_raise(owner().handle, "C++ cannot keep a lent array"));
        sy_value storage;
        owner().check(sy_array_hold(owner().handle, get(), &storage));
        storage_ = value(owner(), storage);
    }

    /* The first varies fastest. */
    const std::vector<int64_t> &dimensions() const {
        return dimensions_;
    }

  private:
    std::vector<int64_t> dimensions_;
    value storage_;
};

/* A copy of a sy_error. what() is its report, with the trace. */
class error : public std::runtime_error {
  public:
    struct frame {
        std::string function, file;
        uint32_t line, column;
    };

    explicit error(sy_status code, const char *words = nullptr)
        : runtime_error(words ? words : sy_status_text(code)), status(code), message(what()) {
    }
    explicit error(const sy_error &from)
        : runtime_error(from.report), status(from.status), type(from.type), message(from.message),
          file(from.file), line(from.line), column(from.column), exit_code(from.exit_code) {
        for (const sy_error_frame *each : span(from.frames, from.frame_count))
            frames.push_back({each->function, each->file, each->line, each->column});
    }

    sy_status status;
    std::string type, message, file;
    uint32_t line = 0, column = 0;
    int exit_code = 0;
    std::vector<frame> frames; /* innermost first */
    value thrown;              /* if the program could have caught it */
};

inline void detail::state::fail(sy_status status) {
    if (!handle) throw error(SY_ERROR_ARGUMENT, "the engine is closed");
    const sy_error *last = sy_error_last(handle);
    if (!last) throw error(status);
    error made(*last);
    sy_value thrown;
    if (made.status <= SY_ERROR_THROWN && sy_error_exception(handle, &thrown) == SY_OK)
        made.thrown = value(*this, thrown);
    throw error(std::move(made));
}

template <class T> T value::as() const {
    detail::state &engine = owner();
    if constexpr (std::is_same_v<T, value> || detail::is_array<T>) {
        return T(*this);
    } else if constexpr (detail::is_text<T>) {
        const char *bytes;
        size_t length;
        engine.check(sy_value_text(engine.handle, held_, &bytes, &length));
        return T(bytes, length);
    } else if constexpr (detail::is_vector<T>) {
        value type(engine, engine.type_of<typename T::value_type>());
        value copy = value(engine, engine.global("Base.collect"))(type, *this);
        auto items = copy.as<span<const typename T::value_type>>();
        return T(items.begin(), items.end());
    } else if constexpr (detail::is_range<T>) {
        sy_array_layout layout;
        size_t rank;
        auto items = elements<detail::element<T>>(layout, rank);
        return T(items.data(), items.size());
    } else {
        static_assert(detail::is_plain<T>, "the language has no value of this type");
        T plain;
        if constexpr (std::is_arithmetic_v<T>) {
            if (held_.kind == detail::kind_of<T>()) {
                std::memcpy(&plain, &held_.as, sizeof plain);
                return plain;
            }
        }
        value type(engine, engine.type_of<T>());
        value converted = value(engine, engine.global("Base.convert"))(type, *this);
        engine.check(sy_value_to_bytes(engine.handle, converted.held_, &plain, sizeof plain));
        return plain;
    }
}

inline std::string value::text() const {
    return value(owner(), owner().global("Base.string"))(*this).as<std::string>();
}

namespace detail {

template <class T> value share(state &engine, span<T> items, sy_host_array shared) {
    auto length = int64_t(items.size());
    shared.size = sizeof shared;
    shared.element_type = engine.type_of<std::remove_cv_t<T>>();
    shared.data = const_cast<std::remove_cv_t<T> *>(items.data());
    shared.dimensions = &length;
    shared.rank = 1;
    shared.is_read_only = std::is_const_v<T>;
    sy_value made;
    engine.check(sy_array_share(engine.handle, &shared, &made));
    return {engine, made};
}

template <class T> value make(state &engine, T &&given, [[maybe_unused]] loan *lent) {
    sy_value made{};
    if constexpr (is_value<T>) {
        return std::forward<T>(given);
    } else if constexpr (is_text<T>) {
        std::string_view text = given;
        engine.check(
            sy_value_string(engine.handle, text.empty() ? "" : text.data(), text.size(), &made));
    } else if constexpr (is_range<T>) {
        sy_host_array shared{};
        if (lent) {
            if (!lent->handle) engine.check(sy_loan_open(engine.handle, &lent->handle));
            shared.loan = lent->handle;
            return share(engine, span(given.data(), given.size()), shared);
        }
        using store = std::vector<std::remove_cv_t<element<T>>>;
        auto owner = std::make_unique<store>();
        if constexpr (std::is_same_v<bare<T>, store>)
            *owner = std::forward<T>(given);
        else
            owner->assign(given.data(), given.data() + given.size());
        shared.owner = owner.get();
        shared.release = [](void *items) { delete static_cast<store *>(items); };
        value adopted = share(engine, span(owner->data(), owner->size()), shared);
        shared.owner = owner.release();
        return adopted;
    } else if constexpr (std::is_arithmetic_v<bare<T>>) {
        made.kind = kind_of<bare<T>>();
        std::memcpy(&made.as, &given, sizeof given);
    } else {
        static_assert(is_plain<T>, "the language has no value of this type");
        engine.check(sy_value_from_bytes(engine.handle, engine.type_of<bare<T>>(), &given,
                                         sizeof given, &made));
    }
    return {engine, made};
}

/* The C arguments that stand for one of C++'s, and their part of a prototype. */
template <class T> auto spread(T &given) {
    if constexpr (is_range<T>)
        return std::make_tuple(given.data(), int64_t(given.size()));
    else if constexpr (std::is_arithmetic_v<bare<T>>)
        return std::make_tuple(given);
    else
        return std::make_tuple(&given);
}

template <class T> void describe(state &engine, std::vector<sy_parameter> &parameters) {
    sy_parameter &added = parameters.emplace_back();
    if constexpr (is_range<T>) {
        added.type = engine.type_of<std::remove_cv_t<element<T>>>();
        added.passing = SY_PASS_ARRAY;
        added.rank = 1;
        added.dimensions[0] = SY_GIVEN_BY(parameters.size());
        added.is_read_only = std::is_const_v<element<T>>;
        describe<int64_t>(engine, parameters);
    } else {
        added.type = engine.type_of<bare<T>>();
        added.passing = std::is_arithmetic_v<bare<T>> ? SY_PASS_VALUE : SY_PASS_POINTER;
    }
}

/* Only within a handler. The program's own errors go on as they came. */
inline sy_status raise_current(sy_engine *handle) noexcept {
    try {
        throw;
    } catch (const error &caught) {
        sy_value thrown = caught.thrown.get();
        return thrown.kind ? sy_error_throw(handle, thrown)
                           : sy_error_raise(handle, caught.message.c_str());
    } catch (const std::exception &caught) {
        return sy_error_raise(handle, caught.what());
    } catch (...) {
        return sy_error_raise(handle, "a C++ exception that is no std::exception");
    }
}

template <class Body, class Signature> struct method;
template <class Body, class Result, class... Parameters>
struct method<Body, std::function<Result(Parameters...)>> : state::method {
    static_assert(((!std::is_lvalue_reference_v<Parameters> ||
                    std::is_const_v<std::remove_reference_t<Parameters>>) &&
                   ...),
                  "a change to this parameter would be lost: take a span");
    Body body;
    explicit method(Body given) : body(std::move(given)) {
    }

    static Result run_plain(bare<Parameters>... arguments, void *data) noexcept {
        auto *self = static_cast<method *>(data);
        try {
            return self->body(arguments...);
        } catch (...) {
            raise_current(self->owner->handle);
            return Result();
        }
    }

    template <size_t... index> value run(const sy_value *arguments, std::index_sequence<index...>) {
        std::array<value, sizeof...(index)> held;
        for (size_t i = 0; i != held.size(); i++) {
            sy_value copy;
            owner->check(sy_value_retain(owner->handle, arguments[i], &copy));
            held[i] = value(*owner, copy);
        }
        if constexpr (std::is_void_v<Result>) {
            body(held[index].template as<bare<Parameters>>()...);
            return {*owner, sy_nothing()};
        } else {
            return make(*owner, body(held[index].template as<bare<Parameters>>()...), nullptr);
        }
    }

    static sy_status run_callback(sy_engine *handle, void *data, const sy_value *arguments, size_t,
                                  sy_value *result) noexcept {
        try {
            auto *self = static_cast<method *>(data);
            *result = self->run(arguments, std::index_sequence_for<Parameters...>()).release();
            return SY_OK;
        } catch (...) {
            return raise_current(handle);
        }
    }

    static void retire(void *data) {
        auto *self = static_cast<method *>(data);
        std::lock_guard<std::mutex> held(self->owner->lock);
        self->next_retired = std::exchange(self->owner->retired, self);
    }

    sy_value add_to(sy_value function) {
        const sy_value types[] = {owner->parameter_type<Parameters>()..., {}};
        sy_c_method added{};
        added.size = sizeof added;
        added.parameters = types;
        added.parameter_count = sizeof...(Parameters);
        added.data = this;
        added.release = retire;
        if constexpr ((std::is_arithmetic_v<bare<Parameters>> && ...) &&
                      (std::is_arithmetic_v<Result> || std::is_void_v<Result>))
            added.plain = reinterpret_cast<sy_any_function *>(run_plain);
        else
            added.callback = run_callback;
        if constexpr (is_plain<Result> || std::is_void_v<Result>)
            added.result = owner->type_of<bare<Result>>();
        sy_value made;
        owner->check(sy_generic_add_method(owner->handle, function, &added, &made));
        return made;
    }
};

} // namespace detail

/*
 * A function of the program's with a C++ signature. It follows redefinitions. With only plain types
 * and ranges as arguments, and a plain result or none, a call is one through a C function pointer.
 */
template <class Signature> class function;
template <class Result, class... Parameters> class function<Result(Parameters...)> : value {
    static constexpr bool is_direct =
        (std::is_void_v<Result> || detail::is_plain<Result>) &&
        ((detail::is_plain<Parameters> || detail::is_range<Parameters>) && ...);
    static_assert(
        detail::is_vector<Result> || std::is_same_v<Result, std::string> ||
            !(detail::is_range<Result> || detail::is_text<Result>),
        "nothing would keep this result's elements: use switchyard::array or std::string");

  public:
    explicit function(const value &callee) : value(callee), engine_(&owner()) {
        auto shared = engine_->shared_from_this();
        if constexpr (is_direct) {
            sy_pointer *pointer = open_pointer();
            address_ = sy_pointer_address(pointer);
            opened_.reset(pointer, [shared](sy_pointer *held) {
                if (shared->handle) sy_pointer_close(held);
            });
        } else {
            sy_site *site;
            engine_->check(sy_site_open(engine_->handle, get(), nullptr, 0, &site));
            opened_.reset(site, [shared](sy_site *held) {
                if (shared->handle) sy_site_close(held);
            });
        }
    }

    Result operator()(Parameters... arguments) const {
        if constexpr (!is_direct) {
            return call_as<Result>(static_cast<sy_site *>(opened_.get()), arguments...);
        } else if constexpr (std::is_floating_point_v<Result>) {
            auto result = jump<Result>(std::tuple_cat(detail::spread(arguments)...));
            uint64_t bits = 0;
            std::memcpy(&bits, &result, sizeof result);
            if (bits == failed && sy_error_last(engine_->handle)) engine_->fail(SY_ERROR_THROWN);
            return result;
        } else if constexpr (std::is_void_v<Result>) {
            if (jump<int32_t>(std::tuple_cat(detail::spread(arguments)...)))
                engine_->fail(SY_ERROR_THROWN);
        } else {
            Result result;
            if (jump<int32_t>(
                    std::tuple_cat(detail::spread(arguments)..., std::make_tuple(&result))))
                engine_->fail(SY_ERROR_THROWN);
            return result;
        }
    }

  private:
    /* A float comes back in its register, so a NaN that no arithmetic makes stands for failure. */
    static constexpr uint64_t failed =
        std::is_same_v<Result, float> ? 0x7FD9B624 : 0x7FFA5C3E19D7B624;

    template <class Answer, class... Words> Answer jump(std::tuple<Words...> words) const {
        engine_->require_open();
        return std::apply(reinterpret_cast<Answer (*)(Words...)>(address_), words);
    }

    sy_pointer *open_pointer() {
        std::vector<sy_parameter> parameters;
        std::vector<uint32_t> order;
        ((order.push_back(uint32_t(parameters.size())),
          detail::describe<Parameters>(*engine_, parameters)),
         ...);
        if constexpr (!std::is_void_v<Result> && !std::is_floating_point_v<Result>) {
            detail::describe<Result>(*engine_, parameters);
            parameters.back().passing = SY_PASS_OUT;
        }
        sy_prototype prototype{sizeof prototype, parameters.data(), parameters.size(),
                               order.data(),     order.size(),      engine_->type_of<int32_t>(),
                               sy_int64(0),      sy_int64(1)};
        if constexpr (std::is_floating_point_v<Result>) {
            prototype.result = engine_->type_of<Result>();
            prototype.success = {};
            prototype.failure = {detail::kind_of<Result>(), 0, {failed}};
        }
        sy_pointer *pointer;
        engine_->check(sy_pointer_open_as(engine_->handle, get(), &prototype, &pointer));
        return pointer;
    }

    detail::state *engine_;
    sy_any_function *address_ = nullptr;
    std::shared_ptr<void> opened_;
};

/* A member of a struct, for engine::mirror(). */
template <class Struct, class Member> struct field {
    field(const char *its_name, Member Struct::*its_member) : name(its_name), member(its_member) {
    }
    const char *name;
    Member Struct::*member;
};

class engine {
  public:
    /* `options.size` need not be set. */
    explicit engine(sy_options options = {}) : state_(std::make_shared<detail::state>()) {
        options.size = sizeof options;
        if (sy_status status = sy_engine_open(&options, &state_->handle)) throw error(status);
    }
    engine(engine &&) noexcept = default;
    engine &operator=(engine other) noexcept {
        state_.swap(other.state_);
        return *this;
    }
    ~engine() {
        if (!state_) return;
        sy_engine_close(state_->handle);
        state_->handle = nullptr;
        state_->delete_retired();
    }

    /* For the C interface: the engine, a status as an exception, and a hold that it gave. */
    sy_engine *get() const {
        return state_->handle;
    }
    void check(sy_status status) const {
        state_->check(status);
    }
    value adopt(sy_value held) const {
        return {*state_, held};
    }

    /* sy_engine_load() and sy_engine_reload(), on text or on a file. */
    value eval(const std::string &code, const std::string &name = "eval") {
        return run(sy_engine_load, name, &code);
    }
    value load(const std::string &path) {
        return run(sy_engine_load, path, nullptr);
    }
    value reload(const std::string &path) {
        return run(sy_engine_reload, path, nullptr);
    }
    value reload(const std::string &name, const std::string &code) {
        return run(sy_engine_reload, name, &code);
    }

    value global(const std::string &name) const {
        return adopt(state_->global(name.c_str()));
    }
    template <class T> void set(const std::string &name, T &&given) {
        check(sy_global_set(get(), name.c_str(), make(std::forward<T>(given)).get()));
    }

    /* A range becomes a Vector of the program's: by a copy, unless it is a moved std::vector. */
    template <class T> value make(T &&given) const {
        return detail::make(*state_, std::forward<T>(given), nullptr);
    }

    /* A vector on the range's own memory, which must last while the program can reach it. */
    template <class Range> value wrap(Range &range) const {
        return detail::share(*state_, span(std::data(range), std::size(range)), {});
    }

    template <class Signature>
    switchyard::function<Signature> function(const std::string &name) const {
        return switchyard::function<Signature>(global(name));
    }

    /*
     * Makes a lambda or a function a method, for the types of its parameters, and gives the Method.
     * One on numbers alone is a `plain` method, so it must not wait for a thread in the engine.
     */
    template <class Body> value define(const std::string &name, Body body) {
        state_->delete_retired();
        using method = detail::method<Body, decltype(std::function(std::declval<Body>()))>;
        auto made = std::make_unique<method>(std::move(body));
        made->owner = state_.get();
        sy_value generic;
        check(sy_generic_declare(get(), name.c_str(), nullptr, &generic));
        value added = adopt(made->add_to(adopt(generic).get()));
        [[maybe_unused]] method *now_the_engines = made.release();
        return added;
    }

    /* Declares a struct in Main with the layout of C++'s, which then crosses as a plain type. */
    template <class Struct, class... Members>
    value mirror(const std::string &name, field<Struct, Members>... members) {
        static_assert(detail::is_plain<Struct> && std::is_standard_layout_v<Struct>);
        Struct sample{};
        const sy_type_field fields[] = {
            {members.name, state_->type_of<Members>(),
             size_t(reinterpret_cast<char *>(&(sample.*members.member)) -
                    reinterpret_cast<char *>(&sample))}...};
        sy_type_declaration declaration{};
        declaration.size = sizeof declaration;
        declaration.name = name.c_str();
        declaration.fields = fields;
        declaration.field_count = sizeof...(members);
        declaration.mirrored_size = sizeof sample;
        sy_value type;
        check(sy_type_declare(get(), &declaration, &type));
        return adopt(state_->remember<Struct>(type));
    }

    void cancel() const noexcept {
        sy_engine_cancel(get());
    }
    void collect() {
        check(sy_engine_collect(get()));
        state_->delete_retired();
    }

  private:
    value run(decltype(sy_engine_load) *runner, const std::string &name, const std::string *code) {
        sy_program program{};
        program.size = sizeof program;
        program.name = name.c_str();
        program.text = code ? code->c_str() : nullptr;
        program.length = code ? code->size() : 0;
        sy_value result;
        check(runner(get(), &program, &result));
        return adopt(result);
    }

    std::shared_ptr<detail::state> state_;
};

} // namespace switchyard

#endif
