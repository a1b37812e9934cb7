const SECRET = /TOKEN|SECRET|PASSW(OR)?D|PASSPHRASE|CREDENTIAL|(API|ACCESS|PRIVATE|SIGNING)_?KEY/i;

/** Whether a variable of this name must stay out of anything that others can read. */
export const isSecretName = (name: string): boolean => SECRET.test(name);
