use strict;
use warnings;
use FindBin;
use lib $FindBin::Bin;
use Bench;

my ($count, $tokens, $requests) = @ARGV;
my @pairs = connections $count;
my $done = AE::cv;
my $served = 0;
my $expire = sub { $done->croak('a server timed out') };
my $pass = sub { syswrite $pairs[rand $count][0], "\1" or die "write: $!" };

my @watchers = map {
  my $socket = $_->[1];
  my $timeout = AE::timer 600, 0, $expire;
  AE::io $socket, 0, sub {
    for (1 .. sysread $socket, my $bytes, 4096) {
      $timeout = AE::timer 600, 0, $expire;
      $done->send(cpu_now) if ++$served == $requests;
      $pass->();
    }
  };
} @pairs;

my $start = cpu_now;
$pass->() for 1 .. $tokens;
report cost => ($done->recv - $start) / $requests;
