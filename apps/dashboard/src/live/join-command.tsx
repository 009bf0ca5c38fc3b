import { useRef } from 'preact/hooks';

/** `tokenFile` is where the coordinator has its token, if it is known. */
export function JoinCommand({ tokenFile }: { tokenFile?: string }) {
  const text = useRef<HTMLElement>(null);
  const quoted = tokenFile?.replaceAll("'", "'\\''").replace(/^.*[^\w./-].*$/s, "'$&'");
  const access = quoted ? ` --token-file ${quoted}` : '';
  const command = `proxfleet worker --join ${location.origin.replace('http', 'ws')}${access}`;
  function copy(): void {
    // A page that came over plain HTTP from another machine has no clipboard; selecting still helps.
    if (text.current) getSelection()?.selectAllChildren(text.current);
    if (isSecureContext) navigator.clipboard.writeText(command).catch(() => {});
  }
  return (
    <>
      <p class="quiet">
        Run this on each machine that should work,{' '}
        {tokenFile ? 'with a copy of the token file.' : 'with the token in PROXFLEET_TOKEN.'}
      </p>
      <div class="command">
        <code ref={text}>{command}</code>
        <button onClick={copy}>{isSecureContext ? 'Copy' : 'Select'}</button>
      </div>
    </>
  );
}
