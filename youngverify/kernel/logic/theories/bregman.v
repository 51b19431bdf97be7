(** * Bregman
    The domain, the maps phi and psi, and Young's inequality. It needs Base. *)

Section Bregman.
Context {setting : Setting}.
Implicit Types x y z u p s : vector.

Lemma psi_phi x : inside x -> psi (phi x) = x.
Proof. apply psi_inverse. Qed.
Lemma phi_psi z : inside_dual z -> phi (psi z) = z.
Proof. intros (x & H & ->). rewrite psi_phi; trivial. Qed.
Lemma grad_h_psi z : inside_dual z -> grad_h (psi z) = (- z)%V.
Proof. intro H. rewrite <- (phi_psi z H) at 2. unfold phi. coordinates. ring. Qed.
Lemma inside_psi z : inside_dual z -> inside (psi z).
Proof. intros (x & H & ->). rewrite psi_phi; trivial. Qed.
Lemma inside_phi x : inside x -> inside_dual (phi x).
Proof. exists x. auto. Qed.
Lemma inside_near x (d : vector) : inside x -> exists e, 0 < e /\ forall t, 0 < t < e -> inside (x + t * d).
Proof.
  intro H. destruct (inside_open x H) as (e & He & Ball).
  assert (Square : 0 <= dot d d) by (apply total_nonneg; intro; apply Rle_0_sqr).
  set (c := e / (dot d d + e)). assert (E : c * (dot d d + e) = e) by (unfold c; field; lra).
  assert (Hc : 0 < c <= 1) by nra. exists c. split; [lra|]. intros t Ht. apply Ball. bilinear.
  assert (0 <= t * dot d d <= c * dot d d) by nra. nra.
Qed.
Lemma gradient_h : gradient h grad_h.
Proof. exact h_derivative. Qed.

Lemma D_nonneg x y : inside x -> inside y -> 0 <= D x y.
Proof.
  intros Hx Hy. unfold D, bregman. destruct (classic (x = y)) as [->|Apart]; [bilinear; lra|].
  enough (dot (x - y) (grad_h y) <= h x - h y) by lra.
  apply (slope_below _ _ _ 1 (gradient_h y (x - y)%V Hy)); [lra|]. intros t Ht. rewrite no_step.
  replace (y + t * (x - y))%V with (t * x + (1 - t) * y)%V by (coordinates; ring).
  generalize (h_strictly_convex x y t Hx Hy Apart Ht). lra.
Qed.
Lemma young_rule x y : inside x -> inside y -> D x y >= 0.
Proof. intros. apply Rle_ge, D_nonneg; assumption. Qed.
(* Otherwise the midpoint would lie below the tangent at y. *)
Lemma equal_points_rule x y : inside x -> inside y -> D x y <= 0 -> x = y.
Proof.
  intros Hx Hy H. apply NNPP. intro Apart. assert (Half : 0 < / 2 < 1) by lra. assert (Within : 0 <= / 2 <= 1) by lra.
  generalize H (h_strictly_convex x y _ Hx Hy Apart Half) (D_nonneg _ y (inside_between x y _ Hx Hy Within) Hy).
  unfold D, bregman. bilinear. lra.
Qed.
Lemma equal_gradients_rule x y : inside x -> inside y -> D x y <= 0 -> grad_h x = grad_h y.
Proof. intros. f_equal. apply equal_points_rule; assumption. Qed.
Lemma one_to_one_rule x y : inside x -> inside y -> grad_h x = grad_h y -> x = y.
Proof.
  intros Hx Hy H. apply equal_points_rule; trivial. generalize (D_nonneg y x Hy Hx).
  unfold D, bregman. rewrite H. bilinear. lra.
Qed.

End Bregman.

Ltac in_domain := lazymatch goal with
  | |- inside (psi _) => apply inside_psi; in_domain
  | |- inside_dual (phi _) => apply inside_phi; in_domain
  | |- ?goal => match goal with H : goal |- _ => exact H | H : forall _ : Z, _ (_ _) |- _ => exact (H _) end
  end.
Ltac on_curve := repeat match goal with
  | |- context [psi (phi ?x)] => rewrite (psi_phi x) by in_domain
  | |- context [phi (psi ?z)] => rewrite (phi_psi z) by in_domain
  | |- context [grad_h (psi ?z)] => rewrite (grad_h_psi z) by in_domain
  end.
Ltac algebra := lazymatch goal with
  | |- inside _ => in_domain
  | |- inside_dual _ => in_domain
  | |- forall _, _ => intro; algebra
  | |- @eq R _ _ => cbv beta delta [S D bregman Psi Phi]; on_curve; cbv beta delta [phi]; bilinear; identity
  | |- @eq _ _ _ => apply probe_equal; algebra
  end.
