# Docstrings, which the parser turns into calls of `@doc`.

export @doc

function only_names(@nospecialize(subject))
    subject isa Expr || return true
    subject.head in (:where, :(::)) && return only_names(subject.args[1])
    return subject.head in (:call, :., :curly, :tuple, :quote)
end

macro doc(text, subject)
    return only_names(subject) ? nothing : esc(subject)
end
