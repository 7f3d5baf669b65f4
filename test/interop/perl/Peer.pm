# What the Perl peers share: one loopback connection, as an AnyEvent::Handle.
package Peer;
use strict;
use warnings;
use AnyEvent;
use AnyEvent::Handle;
use AnyEvent::Socket;

$| = 1;

# Connects to $port, or with a port of 0 listens and prints "port N". Calls $start with the handle, and returns when
# the other side has ended the stream.
sub run {
  my ($port, $start) = @_;
  my $done = AE::cv;
  my $handle;
  my $connected = sub {
    my $socket = shift or return $done->croak("cannot connect: $!");
    $handle = AnyEvent::Handle->new(
      fh       => $socket,
      peername => 'localhost',
      on_error => sub { $done->croak($_[2]) },
      on_eof   => sub { $_[0]->on_drain(sub { $done->send }) },
    );
    $start->($handle);
  };
  my $bound;
  my $guard = $port
    ? tcp_connect('127.0.0.1', $port, $connected)
    : tcp_server('127.0.0.1', undef, $connected, sub { $bound = $_[2]; 0 });
  print "port $bound\n" if $bound;
  $done->recv;
}

1;
