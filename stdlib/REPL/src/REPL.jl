# What packages ask of Julia's REPL: the docstring of a field. The command has a prompt of its own.
module REPL

fielddoc(T::Type, field::Symbol) = fielddoc(Base.owning_binding(parentmodule(T), nameof(T)), field)

function fielddoc(binding::Docs.Binding, field::Symbol)
    for docstring in Base.docstrings_for(binding, Union{}, (binding.mod,))
        haskey(docstring.data[:fields], field) && return Docs.catdoc(docstring.data[:fields][field])
    end
    names = join(("`$name`" for name in fieldnames(getglobal(binding.mod, binding.var))), ", ", ", and ")
    return Docs.catdoc("`$(binding.var)` has fields $names.")
end

end
