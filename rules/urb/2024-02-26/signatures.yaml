signatures:
  checks:
    - id: trusted-issuer
      clause: "14.3"
      require: issuer is given and issuer.valid_from <= now and now <= issuer.valid_until
      message: The certificate's issuer is not among those that the exchange trusts now.

    - id: within-validity
      clause: "14.3"
      require: certificate.valid_from <= now and now <= certificate.valid_until
      message: The certificate is valid only from {certificate.valid_from} to {certificate.valid_until}.

    - id: not-revoked
      clause: "14.3"
      require: certificate.revoked_at is not given
      message: The certificate was revoked on {certificate.revoked_at}.

    - id: meant-for-signing
      clause: "14.3"
      require: for_signing
      message: The certificate's key is not meant for signatures.

    - id: personal
      clause: "14.3"
      require: not held_by_another
      message: Someone else has registered this certificate.

    # A certificate is public, so having a copy shows nothing.
    - id: senders-own
      clause: "14.3"
      require: names_sender or proved
      message: The certificate is made out to {certificate.subject}. If that is you, sign the request with its key.

  # A signature that comes with an application must be good. The rulebook also wants one from every resident,
  # which the console cannot make. To insist on it, write `(resident or has_signature)` for `has_signature`.
  applications:
    - id: signed-for-forward-auction
      clause: "6.15"
      when: side = "sell" and has_signature
      require: verified
      message: This needs a signature of this very application, made with a key that you have registered.

    - id: signed-for-reverse-auction
      clause: "7.12"
      when: side = "buy" and has_signature
      require: verified
      message: This needs a signature of this very application, made with a key that you have registered.
