# The compiled code of a call, as `@code_typed`, `@code_llvm` and `@code_native` show it.

export code_typed, code_llvm, code_native

public InteractiveUtils: code_llvm, code_native, versioninfo

struct TypedCode
    listing::String
end

show(io::IO, code::TypedCode) = print(io, chomp(code.listing))

@noinline listing(@nospecialize(f), @nospecialize(types), field::Symbol) = __code_listing(f, types, field)::String

code_typed(f, types) = TypedCode(listing(f, types, :typed))
code_llvm(f, types) = code_llvm(stdout, f, types)
code_llvm(io::IO, f, types) = print(io, listing(f, types, :llvm))
code_native(f, types) = code_native(stdout, f, types)
code_native(io::IO, f, types) = print(io, listing(f, types, :asm))

# A call's arguments as the engine passes them, for the inspector's questions.
function call_arguments(arguments...; keywords...)
    return isempty(keywords) ? arguments : (keyword_call, values(keywords), arguments...)
end

versioninfo(io::IO = stdout; verbose::Bool = false) =
    println(io, "Switchyard, for the language of Julia Version ", VERSION, "\n  WORD_SIZE: ", WORD_SIZE)
