import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import type { Mail } from '../../relay/mail/outbox.ts';
import type { Scratch } from './scratch.ts';

const LOGIN = { username: 'relay@example.org', password: 'p@ss:w/rd 100%' };

export type TestSmtp = Awaited<ReturnType<typeof startSmtp>>;

/** A real SMTP server that wants a login. Give `settings` to the relay as its `smtp`. */
export async function startSmtp(scratch: Scratch) {
  const unread: (Mail & { from: string })[] = [];
  const waiting: (() => void)[] = [];
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, _, done) {
      if (username === LOGIN.username && password === LOGIN.password) done(null, { user: username });
      else done(new Error('Wrong login'));
    },
    async onData(stream, { envelope }, done) {
      const { subject = '', text = '', from } = await simpleParser(stream);
      for (const { address } of envelope.rcptTo)
        unread.push({ to: address, from: from!.text, subject, text });
      for (const wake of waiting.splice(0)) wake();
      done();
    },
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.server.address() as AddressInfo;
  const stop = () => new Promise<void>((resolve) => server.close(resolve));
  scratch.defer(stop);
  const login = `${encodeURIComponent(LOGIN.username)}:${encodeURIComponent(LOGIN.password)}`;

  return {
    settings: { url: `smtp://${login}@127.0.0.1:${port}`, from: 'Nano <nano@example.org>' },
    stop,
    /** Waits for the oldest unread mail of this kind. */
    async take(to: string, subject: RegExp) {
      for (;;) {
        const index = unread.findIndex((mail) => mail.to === to && subject.test(mail.subject));
        if (index >= 0) return unread.splice(index, 1)[0]!;
        await new Promise<void>((wake) => waiting.push(wake));
      }
    },
  };
}
