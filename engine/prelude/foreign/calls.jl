# `@ccall`, `cglobal`, and the steps to which `ccall` is lowered: see syntax/desugar/foreign.c.

export @ccall, cglobal

# The type of the value that crosses the boundary where a signature says `T`.
c_form(::Type{T}) where {T} = ismutabletype(T) ? Ptr{Cvoid} : T
c_form(::Type{Ref{T}}) where {T} = Ptr{T}
c_form(::Type{Union{}}) = Nothing
c_form(::Type{Any}) = Ptr{Cvoid}

@inline to_c(::Type{T}, held) where {T} =
    T === Any || ismutabletype(T) ? Ptr{Cvoid}(__expose(held::T)) : unsafe_convert(T, held)::c_form(T)
@inline to_variadic_c(::Type{T}, held) where {T} = promoted_by_c(to_c(T, held))
@inline after_c_call(held) = __keep_alive(held)
@inline from_c(::Type{T}, result) where {T} = (c_form(T) === T ? result : unsafe_pointer_to_objref(result))::T
from_c(::Type{Union{}}, result) = error("a C function returned, though its result type is Union{}")
@inline from_c(::Type{Ref{T}}, result) where {T} =
    T === Any || ismutabletype(T) ? unsafe_pointer_to_objref(result)::T : unsafe_load(result::Ptr{T})

promoted_by_c(x) = x
promoted_by_c(x::Float32) = Float64(x)
promoted_by_c(x::Union{Bool,Int8,UInt8,Int16,UInt16}) = Cint(x)

cglobal(target, ::Type{T} = Cvoid) where {T} = Ptr{T}(__foreign_address(target)::UInt)

macro ccall(code)
    isexpr(code, :(::), 2) || throw(ArgumentError("@ccall needs a function signature with a return type"))
    call, result = code.args
    isexpr(call, :call) || throw(ArgumentError("@ccall has to take a function call"))
    fixed = Any[argument for argument in call.args[2:end] if !isexpr(argument, :parameters)]
    variadic = length(fixed) + 1 < length(call.args) ? call.args[2].args : Any[]
    isempty(fixed) && !isempty(variadic) &&
        throw(ArgumentError("C ABI prohibits vararg without one required argument"))
    for argument in [fixed; variadic]
        isexpr(argument, :(::), 2) ||
            throw(ArgumentError("args in @ccall need type annotations. '$argument' doesn't have one."))
    end
    types = Expr(:tuple, (argument.args[2] for argument in fixed)...)
    isempty(variadic) || pushfirst!(types.args, Expr(:parameters, (argument.args[2] for argument in variadic)...))
    values = (argument.args[1] for argument in [fixed; variadic])
    return esc(Expr(:call, :ccall, ccall_target(call.args[1]), result, types, values...))
end

function ccall_target(@nospecialize(name))
    name isa Symbol && return QuoteNode(name)
    isexpr(name, :., 2) && return Expr(:tuple, name.args[2], name.args[1])
    isexpr(name, :$, 1) && return Expr(:call, function_pointer, name.args[1])
    throw(ArgumentError("@ccall function name must be a symbol, a `.` node (e.g. `libc.printf`) or an interpolated function pointer (with `\$`)"))
end

function_pointer(p::Ptr) = p
function_pointer(other) = throw(ArgumentError("an interpolated function must be a Ptr{Cvoid}, not a $(typeof(other))"))
