export const LOCAL_TEMPLATE = `# Settings that only someone at this computer can change. The agent reads them when it starts.
# Every key is described in docs/configuration/agent.md.

# Managing this computer from the app: allow, restrict (needs the passcode) or deny.
# remote_admin_policy: restrict

# Refuse drives at the top of a disk, a home folder itself, and system or credential folders.
# restrict_sensitive_path_access: true

# log_config:
#   level: info
#   rotation_size_mb: 10
#   retention_files: 5
`;

export const REMOTE_TEMPLATE = `# Settings that admin commands change. They keep your comments.
# Make this file read-only to refuse all such changes.
# Every key is described in docs/configuration/agent.md.

# Refuse every link, whatever a room says.
deny_anonymous: false

# Serve only people whom you have verified, and no links.
require_explicit_peer_trust: false
`;
