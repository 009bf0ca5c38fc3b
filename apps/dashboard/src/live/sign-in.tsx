import { useRef } from 'preact/hooks';
import { Frame, Heading } from '../parts/frame.js';

interface Props {
  /** The last token was wrong. */
  refused?: boolean;
  onToken: (token: string) => void;
}

export function SignIn({ refused, onToken }: Props) {
  const field = useRef<HTMLInputElement>(null);
  function submit(event: Event): void {
    event.preventDefault();
    // The whole printed address will do as well.
    onToken((field.current?.value ?? '').trim().replace(/^.*[#?]token=/, ''));
  }
  return (
    <Frame>
      <form class="card sign-in" onSubmit={submit}>
        <Heading title="Sign in">
          Open the address that proxfleet printed when it started, or enter the cluster’s token. A
          coordinator that made its own keeps it in the file <code>token</code> of its state folder.
        </Heading>
        <label>
          Token
          <input ref={field} type="password" required autocomplete="off" aria-invalid={refused} />
        </label>
        {refused && (
          <p class="fault" role="alert">
            The token is wrong.
          </p>
        )}
        <button class="primary">Sign in</button>
      </form>
    </Frame>
  );
}
