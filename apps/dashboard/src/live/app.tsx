import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Badge } from '../parts/card.js';
import { Frame } from '../parts/frame.js';
import { remember } from '../storage.js';
import { moment } from '../wording.js';
import { useAddress, type Route } from './address.js';
import { ClusterPage } from './cluster-page.js';
import { ComparePage } from './compare-page.js';
import { Feed, NOTHING_YET, type Snapshot } from './feed.js';
import { JobPage } from './job-page.js';
import { Server } from './server.js';
import { SignIn } from './sign-in.js';
import { SubmitPage } from './submit-page.js';

const LINKS = {
  connecting: <Badge tone="plain">Connecting</Badge>,
  live: <Badge tone="good">Live</Badge>,
  stale: <Badge tone="warn">Stale</Badge>,
  ended: <Badge tone="plain">Ended</Badge>,
};

export function App() {
  const { route, token, signIn, signOut } = useAddress();
  if (token === undefined) return <SignIn onToken={signIn} />;
  return <Session key={token} {...{ route, token, signIn, signOut }} />;
}

function Session(props: ReturnType<typeof useAddress> & { token: string }) {
  const { route, token, signIn, signOut } = props;
  const server = useMemo(() => new Server(token), [token]);
  const snapshot = useFeed(server, route.ids);
  const { link, host, now } = snapshot;
  useEffect(() => {
    if (link === 'live') remember('token', token);
  }, [link, token]);
  if (link === 'refused') return <SignIn refused onToken={signIn} />;

  const tab = (page: Route['page'], address: string, label: string) => (
    <a href={address} aria-current={route.page === page ? 'page' : undefined}>
      {label}
    </a>
  );
  const bar = (
    <>
      <nav>
        {tab('cluster', '#/', 'Overview')}
        {host?.local === false && tab('submit', '#/submit', 'Submit')}
      </nav>
      <span role="status">{LINKS[link]}</span>
      {host?.local === false && (
        <button class="link quiet" onClick={signOut}>
          Sign out
        </button>
      )}
    </>
  );
  const banner = link === 'stale' && (
    <p class="banner" role="alert">
      The connection is lost. {now > 0 && `This is how things stood at ${moment(now)}. `}
      Reconnecting…
    </p>
  );
  return (
    <Frame bar={bar} banner={banner} stale={link === 'stale'}>
      {host && <Page {...{ route, snapshot, server }} />}
    </Frame>
  );
}

function Page({ route, snapshot, server }: { route: Route; snapshot: Snapshot; server: Server }) {
  const { page, ids } = route;
  if (page === 'jobs') return <JobPage key={ids[0]} id={ids[0]} {...{ snapshot, server }} />;
  if (page === 'compare') return <ComparePage ids={ids} snapshot={snapshot} />;
  if (page === 'submit' && !snapshot.host?.local) return <SubmitPage server={server} />;
  return <ClusterPage snapshot={snapshot} />;
}

function useFeed(server: Server, ids: string[]): Snapshot {
  const [snapshot, setSnapshot] = useState(NOTHING_YET);
  const feed = useRef<Feed | undefined>(undefined);
  useEffect(() => {
    feed.current = new Feed(server, setSnapshot);
    return () => feed.current?.close();
  }, [server]);
  useEffect(() => feed.current?.watch(ids), [server, ids.join()]);
  return snapshot;
}
