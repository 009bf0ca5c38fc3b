import { createHmac } from 'node:crypto';
import type { ConnectionOptions, TlsOptions } from 'node:tls';

// Links between nodes use TLS 1.3 with a pre-shared key (RFC 8446, section 2.2) made from the job's
// secret. Each end proves that it has the key, and no worker needs a certificate.

// OpenSSL ties a key given by callback to SHA-256.
const SUITE = { minVersion: 'TLSv1.3', ciphers: 'TLS_AES_128_GCM_SHA256' } as const;

function keyOf(secret: string): Buffer {
  return createHmac('sha256', secret).update('proxfleet link key').digest();
}

export function listenerTls(secretOf: (identity: string) => string | undefined): TlsOptions {
  return {
    ...SUITE,
    pskCallback(_, identity) {
      const secret = secretOf(identity);
      return secret === undefined ? null : keyOf(secret);
    },
  };
}

export function callerTls(identity: string, secret: string): ConnectionOptions {
  return {
    ...SUITE,
    pskCallback: () => ({ identity, psk: keyOf(secret) }),
    // A server that shows a certificate has passed over the key, and so has proved nothing.
    checkServerIdentity: (_, certificate) =>
      certificate?.raw ? new Error("the peer does not have the job's key") : undefined,
  };
}
