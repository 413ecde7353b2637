notices:
  sent: {auction-result: "6"}
