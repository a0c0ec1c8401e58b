import { Sidebar } from './sidebar';

const ID = 'caen-rfid';
const ACTION = 'caen:show-rfid-tab';

let sidebar: Sidebar | undefined;

export function addSidebar(): void {
  sidebar = new Sidebar();
  RED.actions.add(ACTION, () => RED.sidebar.show(ID));
  RED.sidebar.addTab({
    id: ID,
    label: 'RFID',
    name: 'RFID',
    iconClass: 'fa fa-wifi',
    content: sidebar.element,
    enableOnEdit: true,
    action: ACTION,
  });
}

export function removeSidebar(): void {
  sidebar?.close();
  RED.actions.remove(ACTION);
  RED.sidebar.removeTab(ID);
}
