# What generic code may ask of an element type before it makes a range of it, or sorts it.

abstract type OrderStyle end
struct Ordered <: OrderStyle end
struct Unordered <: OrderStyle end

OrderStyle(instance) = OrderStyle(typeof(instance))
OrderStyle(::Type{T}) where {T} = T <: Union{Real,AbstractString,AbstractChar,Symbol} ? Ordered() : Unordered()

abstract type ArithmeticStyle end
struct ArithmeticRounds <: ArithmeticStyle end
struct ArithmeticWraps <: ArithmeticStyle end
struct ArithmeticUnknown <: ArithmeticStyle end

ArithmeticStyle(instance) = ArithmeticStyle(typeof(instance))

function ArithmeticStyle(::Type{T}) where {T}
    return T <: AbstractFloat ? ArithmeticRounds() : T <: Integer ? ArithmeticWraps() : ArithmeticUnknown()
end

# Whether neighbours always differ by exactly the step.
abstract type RangeStepStyle end
struct RangeStepRegular <: RangeStepStyle end
struct RangeStepIrregular <: RangeStepStyle end

RangeStepStyle(instance) = RangeStepStyle(typeof(instance))
RangeStepStyle(::Type{R}) where {R} = R <: AbstractRange{<:Integer} ? RangeStepRegular() : RangeStepIrregular()
