import type { Command } from 'commander';
import { ROLES } from '../../../common/rooms/roles.ts';
import { ROLE_WORDS } from '../../../common/rooms/wording.ts';
import { examples } from '../declare.ts';
import { Terminal } from '../terminal.ts';
import { parseExpiry, parseRoles, parseSize } from './typed-values.ts';

const rooms = (): Promise<typeof import('./rooms.ts')> => import('./rooms.ts');
const members = (): Promise<typeof import('./members.ts')> => import('./members.ts');
const links = (): Promise<typeof import('./links.ts')> => import('./links.ts');

const ROOM = "the room's name or id";
const EXPIRY = 'a span (90m, 12h, 7d, 4w), a last day (2030-12-31), or a time (2030-12-31T17:00)';
const ROLE_HELP = `\nRoles:\n${ROLES.map((role) => `  ${role.padEnd(11)}${ROLE_WORDS[role].may}`).join('\n')}`;

export function addRoomCommands(program: Command): void {
  const parent = program
    .command('rooms')
    .summary('list your rooms; create them, and manage their members')
    .description('List your rooms.')
    .addHelpText('after', examples('rooms', 'rooms create Studio', 'rooms invite Studio adam --roles edit'))
    .action(async (_, command) => (await rooms()).listRooms(new Terminal(command)));
  addSettingCommands(parent);
  addInvitationCommands(parent);
  addMemberCommands(parent);
  addLinkCommands(program);
}

function addSettingCommands(parent: Command): void {
  parent
    .command('create')
    .summary('make a room')
    .description('Make a room. To show a folder in it, use: nano-share agent attach')
    .argument('<name>', "the room's name")
    .option('--no-links', 'do not allow links for people without an account')
    .option('--board', 'let only the owner, admins and moderators post')
    .addHelpText('after', examples('rooms create "Tax 2030" --no-links'))
    .action(async (name, options, command) =>
      (await rooms()).createRoom(new Terminal(command), name, options),
    );

  parent
    .command('set')
    .description("Change a room's name, picture or settings, and show them.")
    .argument('<room>', ROOM)
    .option('--name <name>', 'a new name')
    .option('--picture <file>', 'a new picture, which is cropped to a square')
    .option('--no-picture', 'remove the picture')
    .option('--links', 'allow links for people without an account')
    .option('--no-links', 'end all links for good, and allow no new ones')
    .option('--board', 'let only the owner, admins and moderators post')
    .option('--no-board', 'let every member post')
    .addHelpText('after', examples('rooms set Studio --name Atelier', 'rooms set Studio --no-links'))
    .action(async (room, options, command) =>
      (await rooms()).changeRoom(new Terminal(command), room, options),
    );

  parent
    .command('leave')
    .description('Leave a room. The links that you made in it end.')
    .argument('<room>', ROOM)
    .option('-y, --yes', 'do not ask first')
    .addHelpText('after', examples('rooms leave Studio'))
    .action(async (room, options, command) =>
      (await rooms()).leaveRoom(new Terminal(command), room, options),
    );

  parent
    .command('delete')
    .description('Delete a room that you own, with its chat and links. The folder and its files stay.')
    .argument('<room>', ROOM)
    .option('-y, --yes', 'do not ask first')
    .addHelpText('after', examples('rooms delete Studio --yes'))
    .action(async (room, options, command) =>
      (await rooms()).deleteRoom(new Terminal(command), room, options),
    );
}

function addInvitationCommands(parent: Command): void {
  parent
    .command('invite')
    .summary('invite someone, by username or with a one-time link')
    .description(
      'Invite someone by username. Without one, print a link that lets one person join, and make an account.',
    )
    .argument('<room>', ROOM)
    .argument('[username]', 'someone who has an account')
    .option('--roles <roles>', 'roles beside access, with commas between them', parseRoles)
    .option('--expires <when>', `for a link: ${EXPIRY} (default: 14d)`, parseExpiry)
    .addHelpText(
      'after',
      `${ROLE_HELP}\n${examples('rooms invite Studio adam --roles edit,share', 'rooms invite Studio --expires 2d')}`,
    )
    .action(async (room, username, options, command) =>
      (await members()).invite(new Terminal(command), room, username, options),
    );

  parent
    .command('invitations')
    .description('List the invitations that wait for your answer.')
    .action(async (_, command) => (await members()).listInvitations(new Terminal(command)));

  parent
    .command('accept')
    .description('Accept an invitation.')
    .argument('<invitation>', `${ROOM}, or an invitation link`)
    .addHelpText('after', examples('rooms accept Studio', "rooms accept 'https://nano.example.org/#/join/…'"))
    .action(async (invitation, _, command) => (await members()).accept(new Terminal(command), invitation));

  parent
    .command('decline')
    .description('Decline an invitation.')
    .argument('<room>', ROOM)
    .addHelpText('after', examples('rooms decline Studio'))
    .action(async (room, _, command) => (await members()).decline(new Terminal(command), room));
}

function addMemberCommands(parent: Command): void {
  parent
    .command('members')
    .description("List a room's members and their roles.")
    .argument('<room>', ROOM)
    .addHelpText('after', examples('rooms members Studio'))
    .action(async (room, _, command) => (await members()).listMembers(new Terminal(command), room));

  parent
    .command('roles')
    .description("Change a member's roles, and show them.")
    .argument('<room>', ROOM)
    .argument('<username>', "the member's username or id")
    .option('--add <roles>', 'roles to give, with commas between them', parseRoles)
    .option('--drop <roles>', 'roles to take away', parseRoles)
    .addHelpText('after', `${ROLE_HELP}\n${examples('rooms roles Studio adam --add moderator --drop edit')}`)
    .action(async (room, username, options, command) =>
      (await members()).changeRoles(new Terminal(command), room, username, options),
    );

  parent
    .command('remove')
    .description('Remove a member, or withdraw their invitation. The links that they made end.')
    .argument('<room>', ROOM)
    .argument('<username>', "the member's username or id")
    .addHelpText('after', examples('rooms remove Studio adam'))
    .action(async (room, username, _, command) =>
      (await members()).remove(new Terminal(command), room, username),
    );
}

function addLinkCommands(program: Command): void {
  program
    .command('link')
    .summary('make a link for people without an account')
    .description('Print the URL of a new read-only link to a folder or file, for people without an account.')
    .argument('<place>', 'ROOM:path, or ROOM: for all its files')
    .option('--expires <when>', EXPIRY, parseExpiry)
    .option('--password', 'protect it with a password, from NANO_LINK_PASSWORD or asked for')
    .option(
      '--upload <size>',
      'let guests only upload into the folder, this much in all (500MB, 2GB)',
      parseSize,
    )
    .option('--whole-room', "let guests also read the room's chat and see its members")
    .option('--qr', 'also draw a QR code, on standard error')
    .addHelpText(
      'after',
      examples(
        'link Studio:Photos/2030 --expires 7d',
        'link Studio:Inbox --upload 2GB --password',
        'link Studio: --whole-room',
      ),
    )
    .action(async (place, options, command) =>
      (await links()).createLink(new Terminal(command), place, options),
    );

  const parent = program.command('links').description("List and revoke a room's links and invitation links.");

  parent
    .command('list', { isDefault: true })
    .description('List the links that work. Only its maker sees the URL of each.')
    .argument('<room>', ROOM)
    .addHelpText('after', examples('links Studio'))
    .action(async (room, _, command) => (await links()).listLinks(new Terminal(command), room));

  parent
    .command('revoke')
    .description('End a link for good.')
    .argument('<room>', ROOM)
    .argument('<link>', "the link's URL, or the start of its id")
    .addHelpText('after', examples('links revoke Studio k7q2mfxa'))
    .action(async (room, link, _, command) => (await links()).revokeLink(new Terminal(command), room, link));
}
