import type { Draft, Receipt } from '@proxfleet/cluster/internal';

export class Refused extends Error {}

/** The requests that the page makes, each with the token. */
export class Server {
  constructor(private readonly token: string) {}

  async logIn(): Promise<void> {
    // Anything else could not even go in a header.
    if (!/^[!-~]{1,1024}$/.test(this.token)) throw new Refused();
    await this.request('GET', 'login');
  }

  openFeed(): WebSocket {
    const address = new URL('dashboard/feed', location.href);
    address.protocol = address.protocol.replace('http', 'ws');
    const hex = [...this.token].map((letter) => letter.charCodeAt(0).toString(16)).join('');
    return new WebSocket(address, ['proxfleet.1', `token.${hex}`]);
  }

  async cancel(id: string): Promise<void> {
    await this.request('POST', `jobs/${id}/cancel`);
  }

  /** Gives the hash by which a draft names the file. */
  async upload(file: File): Promise<string> {
    const response = await this.request('PUT', 'files', file);
    return ((await response.json()) as { hash: string }).hash;
  }

  async submit(draft: Draft): Promise<Receipt> {
    const response = await this.request('POST', 'jobs', JSON.stringify(draft));
    return (await response.json()) as Receipt;
  }

  /** A plain link could not carry the token. */
  async download(id: string, name: string): Promise<void> {
    const response = await this.request('GET', `jobs/${id}/files/${name}`);
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement('a'), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  private async request(method: string, path: string, body?: BodyInit): Promise<Response> {
    const headers = { authorization: `Bearer ${this.token}` };
    const response = await fetch(`dashboard/${path}`, { method, headers, body }).catch((cause) => {
      const what = body instanceof File ? `${body.name} cannot be read, or the` : 'The';
      throw new Error(`${what} server cannot be reached.`, { cause });
    });
    if (response.ok) return response;
    throw new (response.status === 401 ? Refused : Error)(await response.text());
  }
}
