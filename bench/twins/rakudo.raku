# Fibonacci in Raku, as one sub and as multi subs. c/main.c describes the command line.
# A run takes seconds, so the harness asks for only one sample.

sub fib(Int $n) { $n < 2 ?? $n !! fib($n - 1) + fib($n - 2) }

multi fib-methods(0) { 0 }
multi fib-methods(1) { 1 }
multi fib-methods(Int $n) { fib-methods($n - 1) + fib-methods($n - 2) }

my %workloads = fib => &fib, fib_methods => &fib-methods;

my $name = @*ARGS[0];
exit 3 unless %workloads{$name}:exists;
$*OUT.out-buffer = False;
say %workloads{$name}(32);
while $*IN.get.defined {
    my $start = now;
    %workloads{$name}(32);
    say ((now - $start) * 1_000_000_000).round;
}
