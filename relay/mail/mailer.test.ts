import { readdir, readFile } from 'node:fs/promises';
import { pino } from 'pino';
import { afterEach, expect, test, vi } from 'vitest';
import { Scratch } from '../../e2e/support/scratch.ts';
import { startSmtp } from '../../e2e/support/smtp.ts';
import { relaySettingsSchema } from '../config/relay-config.ts';
import { Mailer, needsTls } from './mailer.ts';

const scratch = new Scratch();
afterEach(() => (vi.restoreAllMocks(), scratch.dispose()));

const mail = {
  to: "o'neil+nano@example.org",
  subject: 'Grüße',
  text: `http://localhost/#/confirm/${'a'.repeat(90)}`,
};

function createMailer(settings = {}) {
  const logged: string[] = [];
  const config = { ...relaySettingsSchema.parse(settings), dataDir: scratch.folder() };
  const mailer = new Mailer(config, pino({}, { write: (line) => logged.push(line) }));
  scratch.defer(() => mailer.close());
  return { mailer, logged };
}

test('a mail goes out by SMTP, with a login and its long link whole', async () => {
  const smtp = await startSmtp(scratch);
  await createMailer({ smtp: smtp.settings }).mailer.send(mail);
  expect(await smtp.take(mail.to, /Grüße/)).toMatchObject({
    from: expect.stringContaining('nano@example.org'),
    text: `${mail.text}\n`,
  });
});

test('a refusal reaches the user plainly, and the log with its cause but no secret', async () => {
  const smtp = await startSmtp(scratch);
  const url = smtp.settings.url.replace(/:[^:]+@/, ':hunter2@');
  const { mailer, logged } = createMailer({ smtp: { ...smtp.settings, url } });
  await expect(mailer.send(mail)).rejects.toThrow('The relay could not send the mail');
  expect(logged.join()).toContain('Wrong login');
  expect(logged.join()).not.toMatch(/hunter2|confirm/);
});

test('a password goes to another computer only over TLS', () => {
  const urls = ['smtp://me:pw@mail.example.org', 'smtp://me:pw@localhost:25', 'smtp://mail.example.org'];
  expect(urls.map(needsTls)).toEqual([true, false, false]);
});

test('without a server, a mail is printed and saved, but not logged', async () => {
  const print = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const { mailer, logged } = createMailer();
  await mailer.send(mail);
  const [name] = await readdir(mailer.outbox.folder);
  const saved = await readFile(`${mailer.outbox.folder}/${name}`, 'utf8');
  expect(saved).toBe(`To: ${mail.to}\nSubject: Grüße\n\n${mail.text}\n`);
  expect(print).toHaveBeenCalledWith(expect.stringContaining(saved));
  expect(logged).toEqual([]);
});
