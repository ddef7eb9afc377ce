/** A `relay.yml` with every setting, none of them at its default. */
export const RELAY_SETTINGS = {
  public_url: 'https://nano.example.org/',
  host: '::1',
  port: 8443,
  tls: { certificate: '/srv/nano/certificate.pem', key: '/srv/nano/key.pem' },
  trusted_proxies: ['loopback'],
  smtp: { url: 'smtps://mail.example.org', from: 'nano@example.org' },
  registration: 'closed',
  licences: true,
  cache_size_mb: 100,
  account_storage_mb: 200,
  log_level: 'warn',
  metrics_token: 'a token for the metrics',
  rate_limits: {
    failures_per_account: 1,
    failures_per_address: 2,
    mails_per_recipient: 3,
    mails_per_address: 4,
    calls_per_address: 5,
    messages_per_account: 6,
    connections_per_address: 7,
  },
};
