(** * Sets
    Projections on sets. It needs Base and Bregman. *)

Section Sets.
Context {setting : Setting}.
Implicit Types x y u p q : vector.

Lemma same_member {x y C} : member x C -> y = x -> member y C.
Proof. intros H ->. exact H. Qed.
Lemma same_projection {p q C x y} : projection p C x -> q = p -> y = x -> projection q C y.
Proof. intros H -> ->. exact H. Qed.

Lemma projected_rule p C y : projection p C y -> member p C.
Proof. intro H. apply H. Qed.
Lemma nearest_rule p C y u : projection p C y -> member u C -> inside u -> D u y >= D p y.
Proof. intros H Member Hu. apply Rle_ge, H; assumption. Qed.
Lemma obtuse_angle_rule p C y u :
  projection p C y -> member u C -> convex_set C -> dot (u - p) (grad_h p - grad_h y) >= 0.
Proof.
  intros (Hp & Member & Least) Hu HC. destruct (inside_near p (u - p) Hp) as (e & He & Near).
  assert (- dot (u - p) (grad_h p) <= - dot (u - p) (grad_h y)); [|rewrite dot_sub_r; lra].
  apply (slope_below _ _ _ (Rmin e 1) (derivable_pt_lim_opp _ _ _ (gradient_h p (u - p)%V Hp))); [apply Rmin_pos; lra|].
  intros t Ht. pose proof (Rmin_l e 1). pose proof (Rmin_r e 1). unfold opp_fct. rewrite no_step.
  assert (K : D p y <= D (p + t * (u - p)) y).
  { apply Least; [apply Near; lra|].
    replace (p + t * (u - p))%V with (t * u + (1 - t) * p)%V by (coordinates; ring). apply HC; trivial; lra. }
  revert K. unfold D, bregman. bilinear. lra.
Qed.

End Sets.
