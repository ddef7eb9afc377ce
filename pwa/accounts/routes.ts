import { html } from 'lit';
import type { Route } from '../shell/route.ts';

const signIn = {
  frame: 'bare',
  access: 'signed-out',
  title: 'Sign in',
  load: () => import('./sign-in-page.ts'),
} as const;
const signUp = {
  frame: 'bare',
  access: 'signed-out',
  title: 'Create an account',
  load: () => import('./sign-up-page.ts'),
} as const;

export const routes: Route[] = [
  { ...signIn, pattern: 'sign-in', render: () => html`<nano-sign-in-page></nano-sign-in-page>` },
  {
    ...signIn,
    pattern: 'sign-in/:pass',
    render: (param) => html`<nano-sign-in-page .pass=${param('pass')}></nano-sign-in-page>`,
  },
  {
    ...signUp,
    pattern: 'sign-up',
    render: (_, query) =>
      html`<nano-sign-up-page .roomInvitation=${query.get('invitation') ?? ''}></nano-sign-up-page>`,
  },
  {
    ...signUp,
    pattern: 'sign-up/:invitation',
    render: (param) =>
      html`<nano-sign-up-page .operatorInvitation=${param('invitation')}></nano-sign-up-page>`,
  },
  {
    pattern: 'confirm/:token',
    frame: 'bare',
    access: 'anyone',
    title: 'Finish your account',
    load: () => import('./confirm-page.ts'),
    render: (param) => html`<nano-confirm-page .token=${param('token')}></nano-confirm-page>`,
  },
  {
    pattern: 'claim/:secret',
    frame: 'bare',
    access: 'anyone',
    title: 'Create the first account',
    load: () => import('./claim-page.ts'),
    render: (param) => html`<nano-claim-page .secret=${param('secret')}></nano-claim-page>`,
  },
  {
    pattern: 'recover',
    frame: 'bare',
    access: 'signed-out',
    title: 'Recover your account',
    load: () => import('./recover-page.ts'),
    render: () => html`<nano-recover-page></nano-recover-page>`,
  },
  {
    pattern: 'recovery-key',
    frame: 'bare',
    title: 'Your recovery key',
    load: () => import('./recovery-page.ts'),
    render: (_, query) => html`<nano-recovery-page .next=${query.get('next') ?? ''}></nano-recovery-page>`,
  },
  {
    pattern: 'settings/account',
    frame: 'settings',
    title: 'Account',
    load: () => import('./account-settings.ts'),
    render: () => html`<nano-account-settings></nano-account-settings>`,
  },
  {
    pattern: 'settings/security',
    frame: 'settings',
    title: 'Security',
    load: () => import('./security-settings.ts'),
    render: () => html`<nano-security-settings></nano-security-settings>`,
  },
  {
    pattern: 'settings/devices',
    frame: 'settings',
    title: 'Devices',
    load: () => import('./device-settings.ts'),
    render: () => html`<nano-device-settings></nano-device-settings>`,
  },
];
