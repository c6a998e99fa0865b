# Arrays that are filled at once are not zeroed first. None may show what a dead one held.

function churn(rounds)
    is_right = true
    A, v = [i + 0.5j for i in 1:60, j in 1:50], collect(1.0:3000)
    for _ in 1:rounds
        fill(NaN, 3000), fill(NaN, 60, 60)
        is_right &= sum(copy(v)) == sum(v[1:end]) == sum(v .+ 0) == sum(sort(v; rev = true)) == 4501500
        is_right &= sum(A[2:end, 2:end]) == 127204 && sum(ones(3000)) == 3000
        is_right &= iszero(A[:, 1:0] * A[1:0, :]) && iszero(zeros(3000))
        is_right &= iszero(Vector{Float64}(undef, 3000)) && iszero(resize!(v[1:1], 3000)[2:end])
    end
    return is_right
end
println(churn(40))

println(filter(isodd, [1 2; 3 4]), filter(==(7), collect(1:1000)), filter(!isnothing, Any[nothing, "a", 1]))
