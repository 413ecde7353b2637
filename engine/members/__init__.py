"""Who is a member, who acts for whom, and what members are held to."""
