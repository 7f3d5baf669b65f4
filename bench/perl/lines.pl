use strict;
use warnings;
use FindBin;
use lib $FindBin::Bin;
use Bench;
use AnyEvent::Handle;

my ($port, $count) = @ARGV;
my $done = AE::cv;
my $sum = 0;
my $on_line = sub { $sum += length $_[1] };
my $start = cpu_now;
my $handle = AnyEvent::Handle->new(
  connect  => ['127.0.0.1', $port],
  on_read  => sub { $_[0]->push_read(line => $on_line) },
  on_eof   => sub { $done->send },
  on_error => sub { $done->croak($_[2]) },
);
$done->recv;
die "the sum was $sum" if $sum != 39 * $count;
report cost => (cpu_now() - $start) / $count;
