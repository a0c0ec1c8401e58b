// The dialog's look at the next serial. It takes none, and works before the node has been deployed.
import type { NodeAPI } from 'node-red';
import type { Entry } from '../../src/commission/entry';
import { Journal } from '../../src/commission/journal';
import { PART } from '../../src/commission/ledger';
import { check, checkOptional } from '../../src/input';
import { Part } from '../../src/store/part';
import { bodyOf, routeAdder, withEnv } from '../common/routes';
import { storeOf } from '../common/store';
import { gtinInput, settings } from './settings';

export function addRoutes(RED: NodeAPI): void {
  routeAdder(RED, 'caen-commission')('post', 'commission/next', async (request) => {
    const given = withEnv(RED, bodyOf(request), ['gtin', 'firstSerial']);
    const gtin = check('gtin', gtinInput, given.gtin);
    const { input, default: usual } = settings.firstSerial;
    const first = checkOptional('firstSerial', input, given.firstSerial) ?? usual;
    const part = new Part<Entry>(storeOf(RED), PART);
    return { gtin, next: await new Journal(part).nextSerial(gtin, first).finally(() => part.close()) };
  });
}
