import { isIPv6 } from 'node:net';
import { ProxfleetError } from '@proxfleet/core';
import type { Address } from './protocol.js';
import { checkToken, findToken } from './token.js';

/** How to reach a coordinator. */
export interface Access {
  /** `ws://host:port`, or `wss://` for TLS. */
  url: string;
  /** Default: `PROXFLEET_TOKEN`. */
  token?: string;
  /** Certificates to trust in place of the system's, in PEM. */
  ca?: string | Buffer;
}

/** An `Access` that has been checked. */
export interface Endpoint {
  /** The scheme, host and port. */
  origin: string;
  secure: boolean;
  token: string;
  ca?: string | Buffer;
}

export function endpointOf({ url, token = findToken(), ca }: Access): Endpoint {
  // The address of the coordinator's page serves as well.
  const text = url.trim().replace(/^http/, 'ws');
  if (!/^wss?:\/\//.test(text) || !URL.canParse(text)) {
    const message = `A coordinator's address looks like ws://host:port or wss://host:port, not "${url}".`;
    throw new ProxfleetError('input', message);
  }
  if (token === undefined) {
    throw new ProxfleetError(
      'input',
      "The coordinator's token is missing. Set PROXFLEET_TOKEN or give --token-file; " +
        'a coordinator that made its own keeps it in the file "token" of its state folder.',
    );
  }
  const { origin, protocol } = new URL(text);
  return { origin, secure: protocol === 'wss:', token: checkToken(token), ca };
}

export function originOf({ host, port }: Address, secure: boolean): string {
  return `${secure ? 'wss' : 'ws'}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|::1|(::ffff:)?127(\.\d+){3})$/.test(host);
}

export function isWildcard(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}
