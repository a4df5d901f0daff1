import fc from "fast-check";
import { expect, it } from "vitest";
import { createHostPolicy } from "./host-policy.ts";

// The policy is a pure function: nothing here is looked up or connected to.
const url = new URL("https://agent.example.test/");
const strict = createHostPolicy({ allowedHosts: [], allowLoopback: false });

it.each(["11.0.0.1", "172.32.0.1", "2a00::1", "::ffff:11.0.0.1", "64:ff9b::b00:1"])("%s is public", (address) => {
  expect(strict(url, address)).toBe(true);
});

it.each([
  ...["0.0.0.0", "127.8.0.1", "10.0.0.1", "172.31.0.1", "192.168.0.1", "169.254.0.1", "100.64.0.1", "224.0.0.1"],
  ...["255.255.255.255", "::", "::1", "fe80::1%eth0", "fd00::1", "fec0::1", "ff02::1", "2001::1", "64:ff9b:1::1"],
])("%s is not public", (address) => {
  expect(strict(url, address)).toBe(false);
});

it("refuses a private IPv4 address in every IPv6 wrapping", () => {
  const privateHalves = fc.constantFrom("a00", "7f00", "a9fe", "c0a8", "ac10");
  const wrappings = fc.constantFrom("::ffff:@", "::@", "::ffff:0:@", "64:ff9b::@", "2002:@::1", "2a00::5efe:@");
  fc.assert(
    fc.property(privateHalves, fc.nat(0xffff), wrappings, (high, low, wrapping) => {
      expect(strict(url, wrapping.replace("@", `${high}:${low.toString(16)}`))).toBe(false);
    }),
    { seed: 1 },
  );
});

it("allows loopback alone when asked to", () => {
  const policy = createHostPolicy({ allowedHosts: [""], allowLoopback: true });
  const addresses = ["127.0.0.1", "::1", "::ffff:127.0.0.1", "10.0.0.1"];
  expect(addresses.map((address) => policy(url, address))).toEqual([true, true, true, false]);
});

it.each([
  [" Agent.Example.Test ", "10.0.0.1", true],
  ["agent.example.test:443", "10.0.0.1", true],
  ["agent.example.test:80", "10.0.0.1", false],
  ["example.test", "10.0.0.1", false],
  ["*.example.test", "10.0.0.1", true],
  ["*.ample.test", "10.0.0.1", false],
  ["10.0.0.1", "::ffff:10.0.0.1", true],
  ["10.0.0.1", "10.0.0.2", false],
  ["10.0.0.0/8", "10.9.0.1", true],
  ["10.0.0.0/8", "fd00::1", false],
  ["fd00::1", "fd00:0::1", true],
  ["[fd00::1]:443", "fd00::1", true],
])("with %j allowed, %s gives %s", (entry, address, allowed) => {
  expect(createHostPolicy({ allowedHosts: [entry], allowLoopback: false })(url, address)).toBe(allowed);
});

it.each(["http://agent.test", "*", "10.0.0.0/99", "a b"])("refuses the entry %j", (entry) => {
  expect(() => createHostPolicy({ allowedHosts: [entry], allowLoopback: false })).toThrow(
    `LENSER_ALLOWED_HOSTS: "${entry}"`,
  );
});
