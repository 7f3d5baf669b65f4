use strict;
use warnings;
use FindBin;
use lib $FindBin::Bin;
use Bench;

sub resident {
  open my $status, '<', '/proc/self/status' or die "status: $!";
  my ($kibibytes) = map { /^VmRSS:\s*(\d+)/ } <$status>;
  return $kibibytes * 1024;
}

my ($count) = @ARGV;
my ($pair) = connections 1;
my @all = (undef) x $count;
my $fired = AE::cv;
my $calls = 0;
my $callback = sub { $fired->send(cpu_now) if ++$calls == $count };

my $before = resident;
my $start = cpu_now;
$all[$_] = $_ % 2 ? AE::timer(0, 0, $callback) : AE::io($pair->[0], 1, $callback) for 0 .. $count - 1;
my $created = cpu_now;
my $bytes = resident() - $before;
my $end = $fired->recv;
undef $_ for reverse @all;
my $stopped = cpu_now;

die "there were $calls calls" if $calls != $count;
report
  create => ($created - $start) / $count,
  fire   => ($end - $created) / $count,
  stop   => ($stopped - $end) / $count,
  bytes  => $bytes / $count;
