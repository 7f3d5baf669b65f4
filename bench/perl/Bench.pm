# What the Perl contenders share.
package Bench;
use strict;
use warnings;
use EV;
use AnyEvent;
use Exporter 'import';
use IO::Socket::INET;
use Socket qw(IPPROTO_TCP TCP_NODELAY);
use Time::HiRes qw(clock_gettime CLOCK_PROCESS_CPUTIME_ID);

our @EXPORT = qw(cpu_now connections report);

sub cpu_now { clock_gettime(CLOCK_PROCESS_CPUTIME_ID) * 1e9 }

# Pairs of connected loopback TCP sockets.
sub connections {
  my ($count) = @_;
  my $server = IO::Socket::INET->new(LocalAddr => '127.0.0.1', Listen => 16) or die "listen: $!";
  return map {
    my $client = IO::Socket::INET->new(PeerAddr => '127.0.0.1', PeerPort => $server->sockport) or die "connect: $!";
    my $accepted = $server->accept or die "accept: $!";
    $client->setsockopt(IPPROTO_TCP, TCP_NODELAY, 1);
    $_->blocking(0) for $client, $accepted;
    [$client, $accepted];
  } 1 .. $count;
}

sub report {
  my (%figures) = @_;
  print '{', join(',', map { qq("$_":$figures{$_}) } keys %figures), '}';
}

1;
