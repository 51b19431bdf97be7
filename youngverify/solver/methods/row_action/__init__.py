"""The paper's algorithms as searches that end in a certificate."""
