(** * Basics
    The rules that need no analysis. It needs Base. *)

Section Basics.
Context {setting : Setting}.
Implicit Types x y v w : vector.

Lemma positive_rule : 1 > 0.
Proof. lra. Qed.
Lemma primal_zero_rule v w : v = 0%V -> dot v w = 0.
Proof. intros ->. apply dot_origin_l. Qed.
Lemma dual_zero_rule v w : w = 0%V -> dot v w = 0.
Proof. intros ->. apply dot_origin_r. Qed.
Lemma same_value_rule x y (f : vector -> R) : x = y -> f x = f y.
Proof. apply f_equal. Qed.
Lemma same_gradient_rule x y (g : vector -> vector) : x = y -> g x = g y.
Proof. apply f_equal. Qed.

End Basics.
