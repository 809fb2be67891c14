package io.sockpuppet.origin;

/** The same on the packaged jar, which leaves out most of Bouncy Castle. */
class OddServerNameIT extends OddServerNameTest {}
