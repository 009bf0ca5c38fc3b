import { Door, Refusal } from '../wire/door.js';
import type { Address } from '../wire/protocol.js';
import { newSecret } from '../wire/token.js';
import { FRAME_BYTES } from './message-frames.js';
import { listenerTls } from './shared-key.js';
import { SocketLink, type LinkOptions } from './socket-link.js';

/** Where a node takes calls from the other nodes of the job that it is running, and from nobody else. */
export class PeerPort {
  private readonly door: Door;
  private link?: SocketLink;

  constructor(private readonly secure: boolean) {
    const linkOf = (id?: string) => (this.link?.options.id === id ? this.link : undefined);
    this.door = new Door({
      tls: secure ? listenerTls((id) => linkOf(id)?.options.secret) : undefined,
      messageBytes: FRAME_BYTES,
      greetingSeconds: 10,
      upgrade: (request) => {
        const [, id, peer] = /^\/links\/(\w+)\/(\d+)$/.exec(request.url ?? '') ?? [];
        const link = linkOf(id);
        // An unknown job is answered just as a wrong secret is.
        this.door.authenticate(request, link?.options.secret ?? newSecret());
        if (!link?.expects(Number(peer))) throw new Refusal(409, 'That node is not expected.');
        return (line) => link.attach(Number(peer), line);
      },
    });
  }

  listen(address: Address): Promise<Address> {
    return this.door.listen(address);
  }

  /** Takes calls for a new link from now on. Every node must do this before any connects. */
  open(options: LinkOptions): SocketLink {
    return (this.link = new SocketLink(options, this.secure));
  }

  close(): Promise<void> {
    return this.door.close();
  }
}
