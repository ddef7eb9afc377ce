import path from 'node:path';
import mitt, { type Emitter } from 'mitt';
import type { Transporter } from 'nodemailer';
import type { Logger } from 'pino';
import { isLoopbackUrl } from '../../common/connection/loopback.ts';
import { NanoError } from '../../common/errors.ts';
import type { RelayConfig } from '../config/relay-config.ts';
import { type Mail, Outbox, showMail } from './outbox.ts';

/** Short enough for the person who waits to get an answer before their call times out. */
const SMTP_TIMEOUTS = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 20_000 };

/** Sends by SMTP, or else prints each mail and saves it in the outbox. */
export class Mailer {
  readonly events: Emitter<{ sent: Mail }> = mitt();
  readonly outbox: Outbox;
  private transport?: Promise<Transporter>;
  private readonly underWay = new Set<Promise<void>>();

  constructor(
    private readonly config: RelayConfig,
    private readonly log: Logger,
  ) {
    this.outbox = new Outbox(path.join(config.dataDir, 'outbox'));
  }

  async send(mail: Mail): Promise<void> {
    try {
      await this.deliver(mail);
    } catch (cause) {
      this.log.error({ err: cause }, 'a mail could not be sent');
      const message = 'The relay could not send the mail. Check the address, or tell whoever runs the relay.';
      throw new NanoError('unavailable', message, { cause });
    }
    this.events.emit('sent', mail);
  }

  /** For a mail that nobody waits for. A failure is only logged. */
  post(mail: Mail): void {
    const sending = this.send(mail)
      .catch(() => undefined)
      .finally(() => this.underWay.delete(sending));
    this.underWay.add(sending);
  }

  async close(): Promise<void> {
    await Promise.all(this.underWay);
    (await this.transport)?.close();
  }

  private async deliver(mail: Mail): Promise<void> {
    const { smtp, log_level } = this.config;
    if (!smtp) {
      const file = await this.outbox.save(mail);
      // Not through the log, which is kept and passed around, while a mail holds a link or a code.
      const quiet = log_level === 'error' || log_level === 'silent';
      if (!quiet) process.stderr.write(`\nNo mail server is set. Saved as ${file}:\n${showMail(mail)}\n`);
      return;
    }
    this.transport ??= import('nodemailer').then(({ createTransport }) =>
      createTransport({ url: smtp.url, requireTLS: needsTls(smtp.url), ...SMTP_TIMEOUTS }),
    );
    const { to, subject, text } = mail;
    const headers = { 'Auto-Submitted': 'auto-generated' };
    await (
      await this.transport
    ).sendMail({ from: smtp.from, to: { name: '', address: to }, subject, text, headers });
  }
}

/** Whoever is on the way can strike STARTTLS from the server's offer, and would then be sent the password. */
export function needsTls(url: string): boolean {
  return new URL(url).password !== '' && !isLoopbackUrl(url);
}
