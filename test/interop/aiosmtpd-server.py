"""A mail server that demands STARTTLS, if given a certificate, and prints each mail as Python's parser reads it."""
import asyncio
import email
import email.policy
import json
import ssl
import sys

from aiosmtpd.smtp import SMTP


class Printer:
    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        mail = {
            "tls": session.ssl is not None,
            "from": envelope.mail_from,
            "to": envelope.rcpt_tos,
            "subject": str(message["subject"]),
            "text": message.get_content().replace("\r\n", "\n"),
            "defects": [str(defect) for part in [message, *message.values()] for defect in part.defects],
        }
        print(json.dumps(mail), flush=True)
        return "250 Printed"


async def main(pem=None):
    tls = None
    if pem:
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(pem)
    server = await asyncio.get_running_loop().create_server(
        lambda: SMTP(Printer(), hostname="localhost", tls_context=tls, require_starttls=bool(pem)), "127.0.0.1", 0
    )
    print("port", server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


asyncio.run(main(*sys.argv[1:]))
