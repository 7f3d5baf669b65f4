# Usage: starttls.pl PORT CERTIFICATE_AND_KEY CA
# Goes from plain text to TLS and back, as the client if it connects and as the server if it listens. It demands a
# certificate that CA has signed, and answers each line with the protocol that carried it.
use strict;
use warnings;
use FindBin;
use lib $FindBin::Bin;
use Peer;

my ($port, $identity, $ca) = @ARGV;

my %tls = (cert_file => $identity, ca_file => $ca, verify => 1);
%tls = (%tls, $port ? (verify_peername => 'http') : (verify_require_client_cert => 1));

sub answer {
  my ($handle, $line) = @_;
  my $protocol = $handle->{tls} ? Net::SSLeay::get_version($handle->{tls}) : 'plain';
  $handle->push_write("$protocol $line\n");
  $handle->stoptls if $line eq 'STOPTLS';
}

Peer::run($port, sub {
  my ($handle) = @_;
  $handle->on_stoptls(sub { $_[0]->push_write("stopped\n") });
  $handle->push_write("STARTTLS\n") if $port;
  $handle->push_read(line => sub {
    $handle->push_write("GO\n") unless $port;
    $handle->starttls($port ? 'connect' : 'accept', \%tls);
    $handle->on_read(sub { $_[0]->push_read(line => \&answer) });
  });
});
