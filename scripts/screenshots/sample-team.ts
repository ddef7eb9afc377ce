import { shareFolder } from '../../common/agents/sharing.ts';
import { chatKey, type Content } from '../../common/chat/chat.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { HOME_GROUP } from '../../common/workspace/layout.ts';
import { addMember } from '../../e2e/support/rooms.ts';
import type { Scratch } from '../../e2e/support/scratch.ts';
import { type Stack, startStack } from '../../e2e/support/stack.ts';
import { writeSampleDrive } from './sample-drive.ts';

/** A real relay and agent, and a small made-up practice with its rooms, files and chat. */
export async function startSampleTeam(scratch: Scratch): Promise<Stack> {
  const folder = scratch.folder();
  await writeSampleDrive(folder);
  const stack = await startStack(scratch, { folder, roomName: 'Hill House' });
  const { room } = stack;
  const olivia = stack.owner.client;
  const marco = await addMember(stack, 'marco', ['edit', 'share']);
  const priya = await addMember(stack, 'priya', ['edit']);

  const share = (name: string): Promise<string> =>
    shareFolder(olivia, stack.agent, { folder: scratch.folder(), name, links: false });
  const projects = [room, await share('Harbour Library'), await share('Mill Lane School')];
  const office = [await share('Accounts'), await share('Templates')];
  const keysOf = (rooms: string[]): string[] => rooms.map((id) => chatKey({ kind: 'room', id }));
  await olivia.workspace.renameGroup(HOME_GROUP, 'Projects');
  await olivia.workspace.arrange(HOME_GROUP, keysOf(projects));
  await olivia.workspace.arrange(await olivia.workspace.addGroup('Office'), keysOf(office));

  const file = (path: string): Content['files'] => [{ path, type: 'file' }];
  const conversation: [PeerClient, Content][] = [
    [marco.client, { text: 'Back from the site. The frame is up, and it looks even better than the model.' }],
    [marco.client, { text: 'This is the view from the lake:', files: file('West front at dusk.jpg') }],
    [olivia, { text: 'Lovely! Did the roofer say when he can start?' }],
    [
      priya.client,
      {
        text: 'On 9 March, if we choose this week. His quote just came in.',
        files: file('Contracts/Roof quote.pdf'),
      },
    ],
    [olivia, { text: 'Slate for the main roof, then. I will send the clients a link to the photos.' }],
    [marco.client, { text: 'Agreed. I have put it in the meeting notes.' }],
  ];
  for (const [client, content] of conversation)
    await client.chat.send({ kind: 'room', id: room }, content, { now: true });
  return stack;
}
