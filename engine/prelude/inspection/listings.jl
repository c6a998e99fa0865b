# The compiled code of a call, as `@code_typed`, `@code_llvm` and `@code_native` show it.

export code_llvm, code_native

public InteractiveUtils: code_llvm, code_native, versioninfo

struct CodeListing
    listing::String
end

show(io::IO, code::CodeListing) = print(io, chomp(code.listing))
# A typed listing names its result already.
show(io::IO, typed::Pair{CodeListing}) = show(io, typed.first)

@noinline listing(@nospecialize(f), @nospecialize(types), field::Symbol) = __code_listing(f, types, field)::String

# Unlike `code_typed`, it says how each call was compiled.
compiled_typed(f, types) = CodeListing(listing(f, types, :typed)) => only(return_types(f, types))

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
