# The Julia side of dispatchers: @next_method, containers and subsets. engine/dispatch/rule/dispatcher.h
# describes the steps that are made here, and answers them.
export subset

subset(base::Type, predicate) = __subset(base, predicate)

# How far a call has come, the places of the methods that are left, and whether the contents of its
# containers come along. An instance is the callee of a step.
struct ChainPosition{Stage,Places,IsOpened} end

# A method's `chain` is a step without its mode: (position, passed, callee, keywords, arguments...).
@inline take_step(mode, position, call...) = position(mode, call...)

@inline next_method(chain) = take_step(Val{:same}(), chain...)
@inline has_next_method(chain) = take_step(Val{:ask}(), chain...)

@inline function next_method_with(chain, keywords, arguments...)
    return getfield(chain, 1)(Val{:other}(), getfield(chain, 2), getfield(chain, 3), keywords, arguments...)
end

function chosen_method(keywords, callee, arguments...)
    return ChainPosition{:entry,(),false}()(Val{:which}(), (), callee, keywords, arguments...)
end

@inline function with_keyword(keywords, ::Val{name}, value) where {name}
    return merge_keywords(keywords, named_tuple(Val{(name,)}(), (value,)))
end

contents_of(value) = value
contents_of(container::Ref) = container[]
keyword_contents(keywords) = map(contents_of, keywords)
