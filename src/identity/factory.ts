/** The last is an SGTIN of nothing but zeros. */
const FACTORY_EPC = /^(300833B2DDD9|3005FB63AC1F|30[\dA-F]{2}0{10})/;

/** Chips leave some factories with EPCs that decode as SGTINs, and stand for nothing. */
export const isFactoryEpc = (epc: string) => FACTORY_EPC.test(epc);
