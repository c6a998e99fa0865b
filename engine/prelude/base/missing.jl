# `missing` is unknown, and makes the results of arithmetic and comparison unknown too.

==(::Missing, ::Missing) = missing
==(::Missing, _) = missing
==(_, ::Missing) = missing
<(::Missing, ::Missing) = missing
<(::Missing, _) = missing
<(_, ::Missing) = missing
isequal(::Missing, ::Missing) = true
isequal(::Missing, _) = false
isequal(_, ::Missing) = false
isless(::Missing, ::Missing) = false
isless(::Missing, _) = false
isless(_, ::Missing) = true
isunordered(::Missing) = true
!(::Missing) = missing

+(::Missing) = missing
-(::Missing) = missing
abs(::Missing) = missing
abs2(::Missing) = missing
sign(::Missing) = missing
inv(::Missing) = missing
float(::Missing) = missing
real(::Missing) = missing
imag(::Missing) = missing
conj(::Missing) = missing
sqrt(::Missing) = missing
exp(::Missing) = missing
log(::Missing) = missing
sin(::Missing) = missing
cos(::Missing) = missing
tan(::Missing) = missing
isodd(::Missing) = missing
iseven(::Missing) = missing
iszero(::Missing) = missing
isone(::Missing) = missing
isnan(::Missing) = missing
isinf(::Missing) = missing
isfinite(::Missing) = missing
zero(::Missing) = missing
one(::Missing) = missing
~(::Missing) = missing
oneunit(::Missing) = missing
complex(::Missing) = missing
transpose(::Missing) = missing
adjoint(::Missing) = missing
ispow2(::Missing) = missing
isinteger(::Missing) = missing
isreal(::Missing) = missing
exponent(::Missing) = missing
cbrt(::Missing) = missing
exp2(::Missing) = missing
exp10(::Missing) = missing
expm1(::Missing) = missing
log2(::Missing) = missing
log10(::Missing) = missing
log1p(::Missing) = missing
asin(::Missing) = missing
acos(::Missing) = missing
atan(::Missing) = missing
sinh(::Missing) = missing
cosh(::Missing) = missing
tanh(::Missing) = missing
asinh(::Missing) = missing
acosh(::Missing) = missing
atanh(::Missing) = missing
sind(::Missing) = missing
cosd(::Missing) = missing
tand(::Missing) = missing
sinpi(::Missing) = missing
cospi(::Missing) = missing
(*)(::Missing) = missing
(&)(::Missing) = missing
(|)(::Missing) = missing
xor(::Missing) = missing
clamp(::Missing, low, high) = missing

round(::Missing, mode::RoundingMode = RoundNearest; options...) = missing
floor(::Missing; options...) = missing
ceil(::Missing; options...) = missing
trunc(::Missing; options...) = missing
round(::Type{T}, ::Missing, mode::RoundingMode = RoundNearest) where {T} = missing_as(T)
floor(::Type{T}, ::Missing) where {T} = missing_as(T)
ceil(::Type{T}, ::Missing) where {T} = missing_as(T)
trunc(::Type{T}, ::Missing) where {T} = missing_as(T)

missing_as(::Type{T}) where {T} = T >: Missing ? missing : throw(MissingException(
    "cannot convert a missing value to type $T: use Union{$T, Missing} instead"))

# A function of a type with `missing` in it answers for the rest of the type.
for_present(f, ::Type{T}) where {T} =
    T === Any ? throw(MethodError(f, (Any,))) : f(nonmissingtype(T))

zero(::Type{T}) where {T>:Missing} = T === Missing ? missing : for_present(zero, T)
one(::Type{T}) where {T>:Missing} = T === Missing ? missing : for_present(one, T)
oneunit(::Type{T}) where {T>:Missing} = T === Missing ? missing : for_present(oneunit, T)
float(::Type{T}) where {T>:Missing} = T === Missing ? T : Union{for_present(float, T),Missing}
complex(::Type{T}) where {T>:Missing} = T === Missing ? T : Union{for_present(complex, T),Missing}

^(::Missing, ::Union{Missing,Number}) = missing
^(::Number, ::Missing) = missing
+(::Missing, ::Union{Missing,Number}) = missing
+(::Number, ::Missing) = missing
-(::Missing, ::Union{Missing,Number}) = missing
-(::Number, ::Missing) = missing
*(::Missing, ::Union{Missing,Number}) = missing
*(::Number, ::Missing) = missing
/(::Missing, ::Union{Missing,Number}) = missing
/(::Number, ::Missing) = missing
div(::Missing, ::Union{Missing,Number}) = missing
div(::Number, ::Missing) = missing
rem(::Missing, ::Union{Missing,Number}) = missing
rem(::Number, ::Missing) = missing
mod(::Missing, ::Union{Missing,Number}) = missing
mod(::Number, ::Missing) = missing
fld(::Missing, ::Union{Missing,Number}) = missing
fld(::Number, ::Missing) = missing
cld(::Missing, ::Union{Missing,Number}) = missing
cld(::Number, ::Missing) = missing
atan(::Missing, ::Union{Missing,Number}) = missing
atan(::Number, ::Missing) = missing
hypot(::Missing, ::Union{Missing,Number}) = missing
hypot(::Number, ::Missing) = missing
log(::Missing, ::Union{Missing,Number}) = missing
log(::Number, ::Missing) = missing
isapprox(::Missing, ::Missing; options...) = missing
isapprox(::Missing, _; options...) = missing
isapprox(_, ::Missing; options...) = missing
*(::Missing, ::Union{AbstractString,AbstractChar}) = missing
*(::Union{AbstractString,AbstractChar}, ::Missing) = missing

xor(::Missing, ::Union{Missing,Integer}) = missing
xor(::Integer, ::Missing) = missing
(&)(::Missing, known::Union{Missing,Integer}) = known === false ? false : missing
(&)(known::Integer, ::Missing) = missing & known
(|)(::Missing, known::Union{Missing,Integer}) = known === true ? true : missing
(|)(known::Integer, ::Missing) = missing | known
min(::Missing, ::Missing) = missing
min(::Missing, _) = missing
min(_, ::Missing) = missing
max(::Missing, ::Missing) = missing
max(::Missing, _) = missing
max(_, ::Missing) = missing
