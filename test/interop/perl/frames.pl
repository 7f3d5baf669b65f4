# Usage: frames.pl PORT TYPE [PACK_FORMAT]
# Sends frames of its own. Then it prints each frame that it reads, as a line of JSON, and sends it back.
use strict;
use warnings;
use FindBin;
use lib $FindBin::Bin;
use JSON::XS;
use Peer;

my ($port, $type, @format) = @ARGV;

my %values = (
  json => [{ name => "caf\x{e9} \x{2603}", list => [1, -2, 0.5, undef, Types::Serialiser::true] }, [], ['}"]']],
  cbor => [
    { name => "caf\x{e9} \x{2603}", bytes => "\x00\xff", list => [1, -2, 0.5, undef, Types::Serialiser::true] },
    0, 4294967296, 18446744073709551615,
  ],
);
my $own    = $values{$type} // ['from Perl', '', "caf\xc3\xa9", 'x' x 200];
my $report = JSON::XS->new->ascii->allow_nonref;

sub send_frame {
  my ($handle, $frame) = @_;
  # AnyEvent::Handle has no writer for lines.
  $handle->push_write($type eq 'line' ? "$frame\r\n" : ($type, @format, $frame));
}

sub echo {
  my ($handle, $frame) = @_;
  send_frame($handle, $frame);
  print $report->encode($frame), "\n";
}

Peer::run($port, sub {
  my ($handle) = @_;
  send_frame($handle, $_) for @$own;
  $handle->on_read(sub { $_[0]->push_read($type, @format, \&echo) });
});
