# The compiled code of a call, as `@code_typed`, `@code_llvm` and `@code_native` show it.

export code_llvm, code_native, code_warntype

public InteractiveUtils: code_llvm, code_native, code_warntype, versioninfo

struct CodeListing
    listing::String
end

show(io::IO, code::CodeListing) = print(io, chomp(code.listing))
# A typed listing names its result already.
show(io::IO, typed::Pair{CodeListing}) = show(io, typed.first)

@noinline listing(@nospecialize(f), @nospecialize(types), field::Symbol) = __code_listing(f, types, field)::String

# Unlike `code_typed`, it says how each call was compiled.
compiled_typed(f, types; optimize::Bool = true, debuginfo = :default) =
    CodeListing(listing(f, types, :typed)) => only(return_types(f, types))

# `debuginfo = :none` leaves out the source lines. Julia's other options change nothing here.
function print_listing(io::IO, text::String, comment::Char; debuginfo::Symbol = :default, optimize::Bool = true,
                       raw::Bool = false, dump_module::Bool = false, binary::Bool = false)
    for line in eachline(IOBuffer(text); keep = true)
        debuginfo === :none && startswith(line, comment) || print(io, line)
    end
end

code_llvm(f, types; options...) = code_llvm(stdout, f, types; options...)
code_llvm(io::IO, f, types; options...) = print_listing(io, listing(f, types, :llvm), ';'; options...)
code_native(f, types; options...) = code_native(stdout, f, types; options...)
code_native(io::IO, f, types; options...) = print_listing(io, listing(f, types, :asm), '#'; options...)
code_warntype(f, types; options...) = code_warntype(stdout, f, types; options...)
code_warntype(io::IO, f, types; options...) =
    foreach(typed -> print_listing(io, typed.first.listing, '#'; options...), code_typed(f, types))

# A call's arguments as the engine passes them, for the inspector's questions.
function call_arguments(arguments...; keywords...)
    return isempty(keywords) ? arguments : (keyword_call, values(keywords), arguments...)
end

versioninfo(io::IO = stdout; verbose::Bool = false) =
    println(io, "Switchyard, for the language of Julia Version ", VERSION, "\n  WORD_SIZE: ", WORD_SIZE)
